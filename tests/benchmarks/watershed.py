"""The marker watershed beside ITK's."""

import SimpleITK
from harness import Bench, print_table, seconds_of


def compare(bench: Bench, name: str) -> list[object]:
    image, markers = bench.volumes.path(name), bench.volumes.path(f"{name}-markers")
    command = ["segment", image, "--markers", markers, "--background", 2, "-o", bench.scratch / "labels.nii"]
    itk = seconds_of(
        SimpleITK.MorphologicalWatershedFromMarkers,
        SimpleITK.ReadImage(image),
        SimpleITK.ReadImage(markers),
        markWatershedLine=False,
        fullyConnected=False,
    )
    times = bench.race({"tarn": bench.tarn_seconds(*command), "itk": itk})
    report = bench.tarn(*command)
    memory = f"{report['working_bytes'] / 1e6:.0f} MB ({report['working_bytes'] / report['variant_one_bytes']:.0%})"
    return [name, times["tarn"], times["itk"], f"{times['itk'].median / times['tarn'].median:.1f}", memory]


def run(bench: Bench) -> None:
    header = ["Volume", "Tarn", "ITK", "Speed ratio", "Working memory (of variant I)"]
    print_table("Marker watershed", header, (compare(bench, name) for name in ["head-7m", "head-44m"]))
