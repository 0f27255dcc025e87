"""Parcellation beside dcor and scikit-learn, and the findings of Xiao's paper on a real run."""

import functools

import numpy as np
from harness import Bench, Times, print_table, seconds_of
from scipy import stats
from sklearn.cluster import AgglomerativeClustering
from sklearn.feature_extraction.image import grid_to_graph
from sklearn.metrics import adjusted_rand_score
from volumes import load, real_data

PARCELS = 500
SAMPLE_EDGES = 4000


def dcor_seconds_a_covariance(courses: np.ndarray) -> float:
    """The best of dcor's routes, once compiled."""
    import dcor  # Here, since it compiles as it is imported.

    pairs = courses[: SAMPLE_EDGES + 1].astype(np.float64)
    covariances = functools.partial(dcor.rowwise, dcor.distance_covariance_sqr, pairs[:-1], pairs[1:])
    routes = [
        seconds_of(covariances, compile_mode=mode)
        for mode in (dcor.CompileMode.COMPILE_CPU, dcor.CompileMode.COMPILE_PARALLEL)
    ]
    routes += [seconds_of(covariances, method=method) for method in ("avl", "mergesort", "naive")]
    return min(route() for route in routes for _ in range(2)) / SAMPLE_EDGES


def run(bench: Bench) -> None:
    series = bench.volumes.array("fmri-300k")
    courses = series.reshape(-1, series.shape[3])
    command = ["parcellate", bench.volumes.path("fmri-300k"), "-k", PARCELS, "-o", bench.scratch / "parcels.nii"]
    reports = [bench.tarn(*command) for _ in range(bench.repeats)]
    weights, merging = (Times([r["stage_seconds"][stage] for r in reports]) for stage in ("weights", "merging"))
    by_dcor = dcor_seconds_a_covariance(courses) * (
        reports[0]["edges"] + len(courses)
    )  # And a variance for each voxel.
    ward = AgglomerativeClustering(PARCELS, linkage="ward", connectivity=grid_to_graph(*series.shape[:3]))
    by_ward = seconds_of(ward.fit, stats.zscore(courses.astype(np.float64), axis=1))()
    own_ward = Times([bench.tarn_seconds(*command, "--method", "ward")() for _ in range(bench.repeats)])
    agreement = adjusted_rand_score(ward.labels_, load(bench.scratch / "parcels.nii").ravel())
    peak = bench.peak_bytes(*command)
    print_table(
        f"Parcellation of {reports[0]['mask']['voxels']:,} voxels and {series.shape[3]} frames",
        ["Step", "Tarn", "Peer", "Ratio"],
        [
            ["Weights, beside dcor", weights, f"{by_dcor:.3g} s", f"{by_dcor / weights.median:.0f}"],
            ["Contraction, beside Ward", merging, f"{by_ward:.3g} s", f"{by_ward / merging.median:.0f}"],
            [
                f"Ward (adjusted Rand index {agreement:.4f})",
                own_ward,
                f"{by_ward:.3g} s",
                f"{by_ward / own_ward.median:.0f}",
            ],
            [
                "Peak memory, beside the series",
                f"{peak / 1e6:.0f} MB",
                f"{series.nbytes / 1e6:.0f} MB",
                f"{peak / series.nbytes:.2f}",
            ],
        ],
    )


def run_halves(bench: Bench) -> None:
    path, output = real_data() / "fmri/studyforrest_bold.nii.gz", bench.scratch / "parcels.nii"
    command = ["parcellate", path, "-k", 200, "-o", output]
    rows: list[list[object]] = []
    for cleaning in ([], ["--detrend", "--smooth", "6"]):
        for method in ("contraction", "ward"):
            halves = bench.tarn(*command, "--method", method, "--split-half", *cleaning)["split_half"]
            scores = (f"{halves[key]:.2f}" for key in ("homogeneity", "adjusted_rand_index"))
            rows.append([method, " ".join(cleaning), *scores])
    print_table("Halves of a real run", ["Method", "Cleaning", "Homogeneity, unseen half", "Adjusted Rand index"], rows)

    mask = load(output) > 0
    courses = stats.zscore(load(path).astype(np.float64)[mask], axis=1)
    ward = AgglomerativeClustering(200, linkage="ward", connectivity=grid_to_graph(*mask.shape, mask=mask))
    times = bench.race(
        {"tarn": bench.tarn_seconds(*command, "--method", "ward"), "peer": seconds_of(ward.fit, courses)}
    )
    agreement = adjusted_rand_score(ward.labels_, load(output)[mask])
    row = [mask.sum(), *times.values(), f"{times['peer'].median / times['tarn'].median:.1f}", f"{agreement:.4f}"]
    print_table("Ward on it", ["Voxels", "Tarn", "scikit-learn", "Speed ratio", "Adjusted Rand index"], [row])


def run_findings(bench: Bench) -> None:
    output = bench.scratch / "parcels.nii"
    rows: list[list[object]] = []
    methods: dict[str, list[object]] = {
        "Add-edge": ["--method", "add-edge"],
        "Size-constrained add-edge": ["--method", "sized-add-edge"],
        "Contraction": [],
        "Contraction on shuffled weights": ["--shuffle", 1],
    }
    for name, options in methods.items():
        for parcels in (100, 500):
            scores = bench.tarn(
                "parcellate", real_data() / "fmri/filtered_func_data.nii.gz", "-k", parcels, "-o", output, *options
            )["scores"]
            sizes = np.bincount(load(output).ravel())[1:]
            rows.append(
                [
                    name,
                    parcels,
                    *(f"{scores[key]:.3g}" for key in ("adjacent", "boundary", "jaggedness", "balance")),
                    f"{sizes.max() / sizes.sum():.1%}",
                ]
            )
    print_table(
        "Parcellations of a real run",
        ["Method", "k", "Adjacent", "Boundary", "Jaggedness", "Balance", "Largest parcel"],
        rows,
    )
