"""Accuracy with a simulated user, on real scans with reference labels."""

from collections.abc import Callable, Iterator
from pathlib import Path

import itk
import nibabel as nb
import numpy as np
from harness import Bench, print_table
from scipy import ndimage
from volumes import Array, first_markers, load, real_data

Method = Callable[[Array, Array, Array], Array]
Case = tuple[Array, Array, Array]

CORRECTIONS = 10
MARGIN_MM = 25


def scans() -> Iterator[tuple[Path, Path, int | None]]:
    """Image, reference, and the label of the organ if the reference has several."""
    data = real_data()
    for stem in ["mri/sarcoma/STS_001_MR_T1", "mri/sarcoma/STS_002_MR_T1", "ct/sarcoma/STS_002_CT"]:
        yield data / f"{stem}_image.nii.gz", data / f"{stem}_mask.nii.gz", None
    for number in (1, 3, 4):
        name = f"hippocampus_{number:03}.nii.gz"
        yield data / "mri/hippocampus/images" / name, data / "mri/hippocampus/labels" / name, None
    for organ in (1, 2, 5, 52):
        yield data / "ct/totalseg/example_ct_sm.nii.gz", data / "ct/totalseg/example_seg.nii.gz", organ
    yield data / "mri/brain_tumour/brain1_image.nrrd", data / "mri/brain_tumour/brain1_label.nrrd", None


def cases(bench: Bench) -> Iterator[Case]:
    """Image, organ and spacing, cut down to the organ and a margin."""
    image_file, truth_file = bench.scratch / "image.nii", bench.scratch / "truth.nii"
    for image, reference, organ in scans():
        bench.tarn("convert", image, image_file)
        bench.tarn("convert", reference, truth_file)
        spacing = np.array(bench.tarn("info", image)["spacing"])
        truth = load(truth_file) == organ if organ else load(truth_file) > 0
        places, margin = np.argwhere(truth), (MARGIN_MM / spacing).astype(int)
        crop = tuple(map(slice, np.maximum(places.min(axis=0) - margin, 0), places.max(axis=0) + 1 + margin))
        yield load(image_file)[crop], truth[crop], spacing


def correct(markers: Array, found: Array, truth: Array, spacing: Array) -> None:
    """Dabs the right label on the deepest point of the error, within one slice."""
    best_depth, best = 0.0, None
    for label, wrong in [(1, truth & ~found), (2, found & ~truth)]:
        depth = ndimage.distance_transform_edt(np.pad(wrong, 1), spacing)[1:-1, 1:-1, 1:-1]
        if depth.max() > best_depth:
            best_depth, best = depth.max(), (label, wrong, np.unravel_index(depth.argmax(), depth.shape))
    if best:
        label, wrong, (x, y, z) = best
        columns, rows = np.indices(truth.shape[:2])
        near = np.hypot(spacing[0] * (columns - x), spacing[1] * (rows - y)) <= 3 * spacing.min()
        markers[near & wrong[..., z], z] = label


def dice_curve(method: Method, image: Array, truth: Array, spacing: Array) -> Iterator[float]:
    markers = first_markers(truth, spacing)
    for _ in range(1 + CORRECTIONS):
        found = method(image, markers, spacing) == 1
        yield 2 * np.sum(found & truth) / (found.sum() + truth.sum())
        correct(markers, found, truth, spacing)


def tarn_method(bench: Bench, *options: object) -> Method:
    def segment(image: Array, markers: Array, spacing: Array) -> Array:
        files = [bench.scratch / f"{name}.nii" for name in ("scan", "markers", "labels")]
        for file, voxels in zip(files, (image, markers), strict=False):
            nb.Nifti1Image(voxels, np.diag([*spacing, 1])).to_filename(file)
        bench.tarn("segment", files[0], "--markers", files[1], "--background", 2, "-o", files[2], *options)
        return load(files[2])

    return segment


def grow_cut(image: Array, markers: Array, spacing: Array) -> Array:
    scan = itk.image_from_array(np.ascontiguousarray(image.T.round(), np.int16))
    seeds = itk.image_from_array(np.ascontiguousarray(markers.T))
    for volume in (scan, seeds):
        volume.SetSpacing(spacing.tolist())
    return np.asarray(itk.array_from_image(itk.fast_grow_cut(scan, seed_image=seeds))).T


def run(bench: Bench) -> None:
    samples = list(cases(bench))
    methods = {
        "Tarn, geodesic": tarn_method(bench, "--method", "geodesic"),
        "Tarn, watershed": tarn_method(bench),
        "Tarn, watershed, `--smoothing 1 --weigh-by-spacing`": tarn_method(
            bench, "--smoothing", 1, "--weigh-by-spacing"
        ),
        "ITK GrowCut": grow_cut,
    }

    def row(name: str) -> list[object]:
        mean = np.mean([list(dice_curve(methods[name], *sample)) for sample in samples], axis=0)
        return [name, f"{mean[0]:.3f}", f"{mean[-1]:.3f}"]

    print_table(
        "Mean Dice with simulated strokes", ["Method", "First markers", "After ten corrections"], map(row, methods)
    )
