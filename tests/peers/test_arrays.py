"""Zarr, HDF5 and Neuroglancer precomputed, in both directions against zarr-python, TensorStore and h5py."""

import fcntl
import json

import h5py
import nibabel as nb
import numcodecs
import numpy as np
import pytest
import tensorstore as ts
import zarr
from zarr import codecs

VALUES = np.random.default_rng(0).integers(1, 60_000, (3, 21, 70, 67)).astype(np.uint16)
VALUES[:, :10, :32] = 7  # Chunks that hold only the fill value are not stored.
CHUNKS = (2, 10, 32, 16)


@pytest.fixture
def read(cli, tmp_path):
    def through_tarn(name):
        cli("convert", name, "read.npy")
        return np.load(tmp_path / "read.npy")

    return through_tarn


def store(spec, **options):
    return ts.open(spec, **options).result()


def local(path):
    return {"driver": "file", "path": str(path)}


@pytest.mark.parametrize(
    "options",
    [
        {"zarr_format": 2, "compressors": None},
        {"zarr_format": 2, "compressors": numcodecs.GZip(), "order": "F", "dtype": ">u2"},
        {"zarr_format": 2, "compressors": numcodecs.Zlib(), "chunk_key_encoding": {"name": "v2", "separator": "/"}},
        {"zarr_format": 2, "compressors": numcodecs.Zstd(), "dtype": "<f8"},
        {"zarr_format": 2, "compressors": numcodecs.Blosc("lz4", shuffle=numcodecs.Blosc.BITSHUFFLE)},
        {"compressors": None, "serializer": codecs.BytesCodec(endian="big")},
        {"compressors": codecs.GzipCodec(), "filters": codecs.TransposeCodec(order=(2, 0, 3, 1))},
        {"compressors": [codecs.ZstdCodec(), codecs.Crc32cCodec()], "dtype": "float16"},
        {"compressors": codecs.BloscCodec(), "chunk_key_encoding": {"name": "default", "separator": "."}},
        {"shards": (2, 20, 64, 32)},
    ],
)
def test_reads_zarr_python(read, tmp_path, options):
    array = zarr.create_array(
        tmp_path / "a.zarr", shape=VALUES.shape, chunks=CHUNKS, fill_value=7, **{"dtype": "uint16", **options}
    )
    array[:] = VALUES
    np.testing.assert_array_equal(read("a.zarr"), array[:])


@pytest.mark.parametrize("driver", ["zarr", "zarr3", "neuroglancer_precomputed"])
def test_reads_tensorstore(read, tmp_path, driver):
    xyzc = driver == "neuroglancer_precomputed"
    layout = ts.ChunkLayout(chunk_shape=(16, 32, 10, 3) if xyzc else CHUNKS)
    values = VALUES.T if xyzc else VALUES
    store(
        {"driver": driver, "kvstore": local(tmp_path / "a")},
        create=True,
        dtype=ts.uint16,
        shape=values.shape,
        chunk_layout=layout,
    ).write(values).result()
    np.testing.assert_array_equal(read("a"), VALUES)


def test_groups_and_refusals(cli, read, tmp_path):
    group = zarr.open_group(tmp_path / "g.zarr", zarr_format=2)
    group.create_array("volumes/raw", data=VALUES[0])
    np.testing.assert_array_equal(read("g.zarr"), VALUES[0])
    group.create_array("packed", data=VALUES[1], compressors=numcodecs.LZMA())
    np.testing.assert_array_equal(read("g.zarr:/volumes/raw"), read("g.zarr/volumes/raw/"))
    assert "/packed, /volumes/raw" in cli("info", "g.zarr", status=1)["error"]
    assert "g.zarr/packed: it uses the codec lzma" in cli("info", "g.zarr/packed", status=1)["error"]
    assert "would lose" in cli("convert", "read.npy", "g.zarr", status=1)["error"]
    chunk = tmp_path / "g.zarr/volumes/raw/0.0.0"
    chunk.write_bytes(chunk.read_bytes()[:-9])
    assert "0.0.0: the chunk is damaged" in cli("info", "g.zarr:/volumes/raw", status=1)["error"]


def test_written_labels(cli, read, tmp_path):
    labels = np.random.default_rng(1).integers(0, 300, (70, 130, 65)).astype(np.uint16)
    labels[:64, :64] = 0
    nb.save(nb.Nifti1Image(labels.T, np.diag([-0.5, -0.25, 2, 1])), tmp_path / "in.nii")
    (tmp_path / "tree.csv").write_text("a,b,affinity\n")
    for name in ("a.zarr", "a.zarr", "a.precomputed", "a.h5:/volumes/cut"):
        cli("cut", "in.nii", "--tree", "tree.csv", "--affinity", 1, "-o", name)
        np.testing.assert_array_equal(read(name), labels)
    assert {path.name for path in tmp_path.iterdir()} == {
        "a.h5",
        "a.precomputed",
        "a.zarr",
        "in.nii",
        "read.npy",
        "tree.csv",
    }

    group = zarr.open_group(tmp_path / "a.zarr", mode="r")
    image = group.attrs["multiscales"][0]
    assert [(axis["name"], axis["unit"]) for axis in image["axes"]] == [(name, "millimeter") for name in "zyx"]
    assert image["datasets"][0]["coordinateTransformations"][0] == {"type": "scale", "scale": [2, 0.25, 0.5]}
    assert "image-label" in group.attrs
    np.testing.assert_array_equal(group[image["datasets"][0]["path"]], labels)
    np.testing.assert_array_equal(store({"driver": "zarr", "kvstore": local(tmp_path / "a.zarr/0")}), labels)

    info = json.loads((tmp_path / "a.precomputed/info").read_text())
    assert (info["type"], info["scales"][0]["resolution"]) == ("segmentation", [5e5, 2.5e5, 2e6])
    np.testing.assert_array_equal(
        np.array(store({"driver": "neuroglancer_precomputed", "kvstore": local(tmp_path / "a.precomputed")}))[..., 0].T,
        labels,
    )
    assert cli("info", "a.zarr")["spacing"] == pytest.approx(cli("info", "a.precomputed")["spacing"]) == [0.5, 0.25, 2]

    with h5py.File(tmp_path / "a.h5") as file:
        np.testing.assert_array_equal(file["volumes/cut"], labels)
    assert "also holds /volumes/cut" in cli("convert", "in.nii", "a.h5:/other", status=1)["error"]


@pytest.mark.parametrize("name", ["b.zarr", "b.precomputed", "b.h5"])
def test_channels_survive(cli, read, tmp_path, name):
    np.save(tmp_path / "in.npy", VALUES)
    cli("convert", "in.npy", name)
    np.testing.assert_array_equal(read(name), VALUES)


def test_other_data_is_never_replaced(cli, tmp_path):
    np.save(tmp_path / "in.npy", VALUES[0])
    zarr.open_group(tmp_path / "a.zarr", zarr_format=2).create_array("0/raw", data=VALUES[0])
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["raw"] = VALUES[0]
    with h5py.File(tmp_path / "link.h5", "w") as file:
        file["raw"] = h5py.ExternalLink("a.h5", "raw")
    for name in ("a.zarr", "a.h5", "link.h5:/cut"):
        assert "would lose" in cli("convert", "in.npy", name, status=1)["error"]
    assert cli("info", "link.h5")["size"] == [67, 70, 21]
    for name in ("a.h5:/raw", "b.h5", "b.h5", "c.h5:/x/y", "c.h5:x/y"):
        cli("convert", "in.npy", name)


def test_one_run_at_a_time_writes_an_output(cli, tmp_path):
    np.save(tmp_path / "in.npy", VALUES[0])
    cli("convert", "in.npy", "a.zarr")
    for left_by_a_kill in ("new/0", "old/0"):
        (tmp_path / ".a.zarr.part" / left_by_a_kill).mkdir(parents=True)
    with (tmp_path / ".a.zarr.part/lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert cli("convert", "in.npy", "a.zarr", status=1)["error"] == "a.zarr: another run is writing it"
        assert (tmp_path / ".a.zarr.part/new/0").exists()
    cli("convert", "in.npy", "a.zarr")
    assert {path.name for path in tmp_path.iterdir()} == {"a.zarr", "in.npy"}


def test_what_cannot_be_read_is_not_taken_for_zeros(cli, tmp_path):
    np.save(tmp_path / "in.npy", VALUES[0])
    cli("convert", "in.npy", "a.precomputed")
    chunk = tmp_path / "a.precomputed/0/0-64_0-64_0-21"
    chunk.rename(chunk.with_suffix(".br"))
    assert "the codec brotli" in cli("info", "a.precomputed", status=1)["error"]
    chunk.parent.rename(tmp_path / "elsewhere")
    assert "first scale, 0, is missing" in cli("info", "a.precomputed", status=1)["error"]

    layout = h5py.VirtualLayout(VALUES.shape, VALUES.dtype)
    layout[:] = h5py.VirtualSource("moved.h5", "a", VALUES.shape)
    with h5py.File(tmp_path / "virtual.h5", "w") as file:
        file.create_virtual_dataset("a", layout)
    assert "moved.h5, which is missing" in cli("info", "virtual.h5", status=1)["error"]

    zarr.create_array(tmp_path / "a.zarr", data=VALUES[0], chunks=(21, 35, 67), shards=(21, 70, 67))
    shard = tmp_path / "a.zarr/c/0/0/0"
    shard.write_bytes(shard.read_bytes()[:-20] + b"\xff" * 16 + shard.read_bytes()[-4:])
    assert "0/0/0: the chunk is damaged" in cli("info", "a.zarr", status=1)["error"]


def test_ome_axes_and_scales(cli, tmp_path):
    group = zarr.open_group(tmp_path / "a.zarr", zarr_format=2)
    axes = [{"name": "c", "type": "channel"}, *({"name": n, "type": "space", "unit": "millimeter"} for n in "yx")]
    datasets = []
    for level, step in enumerate((1, 2)):
        group.create_array(str(level), data=VALUES[:, 0, ::step, ::step])
        placement = [{"type": "scale", "scale": [1, step, step]}, {"type": "translation", "translation": [0, 8, -6]}]
        datasets.append({"path": str(level), "coordinateTransformations": placement})
    group.attrs.update({"multiscales": [{"version": "0.4", "axes": axes, "datasets": datasets}], "image-label": {}})
    assert (cli("info", "a.zarr")["size"], cli("info", "a.zarr")["frames"]) == ([67, 70, 1], 3)
    assert not cli("convert", "a.zarr/1", "a.precomputed")["warnings"]
    written = store({"driver": "neuroglancer_precomputed", "kvstore": local(tmp_path / "a.precomputed")})
    assert written.domain.origin == (-3, 4, 0, 0)
    np.testing.assert_array_equal(np.array(written).T[:, 0], group["1"])
    assert json.loads((tmp_path / "a.precomputed/info").read_text())["type"] == "segmentation"
