"""Dice for a little effort: strokes or a click, then dabs on the errors, on structures that people labelled."""

import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import nibabel as nb
import numpy as np
from harness import Bench, print_table
from scipy import ndimage
from strokes import Method, grow_cut, tarn_method
from volumes import Array, load, real_data

IN, OUT = 1, 2
# A dab is harmful if it lowers Dice by more than this.
HARM = 0.02


def dice(found: Array, truth: Array) -> float:
    return float(2 * np.count_nonzero(found & truth) / (np.count_nonzero(found) + np.count_nonzero(truth)))


def spacing_of(file: Path) -> Array:
    return np.array(nb.Nifti1Image.from_filename(file).header.get_zooms(), float)


def deepest(mask: Array, spacing: Array) -> tuple[float, Array]:
    """How deep the mask's deepest voxel lies, and where."""
    if not mask.any():
        return 0, np.zeros(mask.ndim, int)
    (box,) = ndimage.find_objects(mask.view(np.uint8))
    depths = ndimage.distance_transform_edt(np.pad(mask[box], 1), spacing)
    return depths.max(), np.add(np.unravel_index(depths.argmax(), depths.shape), [side.start - 1 for side in box])


def dab(markers: Array, found: Array, truth: Array, spacing: Array) -> None:
    """Three voxels in radius, on one slice, where the error is thickest."""
    errors = [(*deepest(wrong, spacing), wrong, label) for wrong, label in [(truth > found, IN), (found > truth, OUT)]]
    _, voxel, wrong, label = max(errors, key=lambda error: error[0])
    offsets = (np.moveaxis(np.indices(truth.shape[:2]), 0, -1) - voxel[:2]) * spacing[:2]
    markers[(np.linalg.norm(offsets, axis=-1) <= 3 * spacing.min()) & wrong[..., voxel[2]], voxel[2]] = label


def rough_strokes(truth: Array, spacing: Array, random: np.random.Generator) -> Array:
    """On three slices through the deepest point: arcs inside, and a broken loop at an uneven distance outside."""
    thickness, voxel = deepest(truth, spacing)
    markers = np.zeros(truth.shape, np.uint8)
    markers[tuple(voxel)] = IN
    for axis in range(3):
        section, canvas = (np.moveaxis(volume, axis, 0)[voxel[axis]] for volume in (truth, markers))
        steps = np.delete(spacing, axis)
        bearing = np.arctan2(
            *(np.indices(section.shape) - np.delete(voxel, axis)[:, None, None]) * steps[:, None, None]
        )
        # Each drifts between 0 and 1 on the way round.
        inset, outset, pen_in, pen_out = (
            0.5 + 0.3 * np.sin(2 * bearing + first) + 0.2 * np.sin(3 * bearing + second)
            for first, second in random.uniform(0, 2 * np.pi, (4, 2))
        )
        within = ndimage.distance_transform_edt(np.pad(section, 1), steps)[1:-1, 1:-1]
        core = within >= within.max() * (0.35 + 0.5 * inset)
        beyond = ndimage.distance_transform_edt(~section, steps) > 2 * spacing.min() + thickness * (0.15 + 1.1 * outset)
        for label, region, pen_down in [(IN, core, pen_in > 0.4), (OUT, beyond, pen_out > 0.3)]:
            canvas[region & pen_down & ndimage.binary_dilation(~region, iterations=2)] = label
    return markers


def dice_after_each(method: Method, image: Array, truth: Array, spacing: Array, markers: Array, dabs: int) -> Array:
    scores = []
    for done in range(dabs + 1):
        found = method(image, markers, spacing) == IN
        scores.append(dice(found, truth))
        if done < dabs:
            dab(markers, found, truth, spacing)
    return np.array(scores)


def with_out_in_corner(method: Method, image: Array, markers: Array, spacing: Array) -> Array:
    """For a method that would otherwise fill the scan."""
    if OUT not in markers:
        markers[0, 0, 0] = OUT
    return method(image, markers, spacing)


def effort_rows(method: Method) -> Iterator[list[float]]:
    """For each structure: the five scores, and the share of harmful dabs."""
    for file in sorted((real_data() / "targets").glob("*.image.nii.gz")):
        image, truth, spacing = (
            load(file),
            load(file.with_name(file.name.replace("image", "truth"))) > 0,
            spacing_of(file),
        )
        strokes = rough_strokes(truth, spacing, np.random.default_rng(zlib.crc32(file.name.encode())))
        click = np.zeros_like(strokes)
        dab(click, np.zeros_like(truth), truth, spacing)
        stroked = dice_after_each(method, image, truth, spacing, strokes, 10)
        clicked = dice_after_each(method, image, truth, spacing, click, 9)
        harmful = np.concatenate([np.diff(stroked), np.diff(clicked)]) < -HARM
        yield [*stroked[[0, 10]], *clicked[[0, 4, 9]], harmful.mean()]


def scribble_rows(method: Method) -> Iterator[list[float]]:
    """For each heart: Dice of its three structures, from scribbles that people drew (Valvano et al.)."""
    # The scribbles' 4 is OUT, and their 2 an object.
    swapped = np.array([0, 1, 4, 3, OUT], np.uint8)
    for file in sorted((real_data() / "mri/cardiac_scribbles").glob("*_image.nii.gz")):
        scribbles, truth = (
            swapped[load(file.with_name(file.name.replace("image", part))).astype(int)]
            for part in ("scribbles", "labels")
        )
        found = method(load(file), scribbles, spacing_of(file))
        yield [dice(found == label, truth == label) for label in swapped[1:4]]


def run(bench: Bench) -> None:
    real_data()
    methods: dict[str, Method] = {
        "Tarn, adaptive": tarn_method(bench, "--method", "adaptive"),
        "Tarn, geodesic": partial(with_out_in_corner, tarn_method(bench, "--method", "geodesic")),
        "ITK GrowCut": partial(with_out_in_corner, grow_cut),
    }

    def effort_row(name: str) -> list[object]:
        *scores, harmful = np.mean(list(effort_rows(methods[name])), axis=0)
        return [name, *(f"{score:.3f}" for score in scores), f"{harmful:.1%}"]

    def scribble_row(name: str) -> list[object]:
        return [name, *(f"{score:.3f}" for score in np.mean(list(scribble_rows(methods[name])), axis=0))]

    columns = ["Strokes", "and 10 dabs", "1 click", "5 clicks", "10 clicks", "Harmful dabs"]
    print_table("Mean Dice for a little effort", ["Method", *columns], map(effort_row, methods))
    structures = ["Right ventricle", "Myocardium", "Left ventricle"]
    print_table("Mean Dice from people's scribbles", ["Method", *structures], map(scribble_row, methods))
