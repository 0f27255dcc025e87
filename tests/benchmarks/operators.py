"""Operators of the image foresting transform beside scikit-image and SciPy."""

import nibabel as nb
import numpy as np
from harness import Bench, print_table, seconds_of
from scipy import ndimage
from skimage import morphology


def run(bench: Bench) -> None:
    image, head = bench.volumes.path("head-7m"), bench.volumes.array("head-7m")
    marker, mask = np.maximum(head - 20, 0), (head > 100).astype(np.uint8)
    for name, voxels in (("marker", marker), ("mask", mask)):
        nb.Nifti1Image(voxels, np.eye(4)).to_filename(bench.scratch / f"{name}.nii")
    # Transposed, the arrays are in the order that the peers prefer.
    rows = []
    for neighbours, reach in ((6, 1), (26, 3)):
        footprint = ndimage.generate_binary_structure(3, reach)
        inferior = ["reconstruct", image, "--marker", bench.scratch / "marker.nii", "--kind", "inferior"]
        rows += [
            (
                f"Reconstruction, {neighbours} neighbours",
                [*inferior, "--connectivity", neighbours],
                seconds_of(morphology.reconstruction, marker.T, head.T, footprint=footprint),
            ),
            (
                f"Minima, {neighbours} neighbours",
                ["minima", image, "--connectivity", neighbours],
                seconds_of(morphology.local_minima, head.T, footprint),
            ),
        ]
    rows.append(
        (
            "Exact distance",
            ["distance", bench.scratch / "mask.nii"],
            seconds_of(ndimage.distance_transform_edt, mask.T == 0),
        )
    )
    table = []
    for name, words, peer in rows:
        times = bench.race(
            {"tarn": bench.tarn_seconds("filter", *words, "-o", bench.scratch / "out.nii"), "peer": peer}
        )
        table.append([name, times["tarn"], times["peer"], f"{times['peer'].median / times['tarn'].median:.1f}"])
    print_table("Operators on head-7m", ["Operator", "Tarn", "scikit-image or SciPy", "Speed ratio"], table)
