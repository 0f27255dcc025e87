"""The lint step's check of includes has to fail where it should."""

import runpy
from pathlib import Path

import pytest

faults_in = runpy.run_path(str(Path(__file__).resolve().parents[2] / "scripts/check_layers.py"))["faults_in"]


@pytest.mark.parametrize(
    ("includes", "fault"),
    [
        ({"core/document/a.cpp": '"core/io/b.hpp"'}, "points up from core/document to core/io"),
        ({"ui/features/tree/a.cpp": '"ui/window/workspace.hpp"'}, "points up"),
        ({"ui/features/tree/a.cpp": '"ui/features/parcels/b.hpp"'}, "another feature's"),
        ({"core/ift/a.cpp": '"core/operators/b.hpp"', "core/operators/b.hpp": '"core/ift/a.hpp"'}, "each other"),
        ({"core/io/a.cpp": '"core/io/tiff/b.hpp"', "core/io/tiff/b.hpp": '"core/io/a.hpp"'}, "each other"),
        ({"core/volume/a.cpp": '"../io/b.hpp"'}, "does not start at the root"),
        ({"ui/model/a.cpp": "<unistd.h>"}, "is for core/system"),
        ({"core/io/a.cpp": "<QString>"}, "is for ui/model"),
        ({"ui/misc/a.cpp": "<vector>"}, "is in no layer"),
    ],
)
def test_a_wrong_include_is_found(includes, fault):
    (found,) = faults_in({path: f"#include {header}\n" for path, header in includes.items()})
    assert fault in found


def test_includes_that_point_down_pass():
    text = '#include "ui/features/tree/b.hpp"\n#include "core/io/tiff/c.hpp"\n#include <QMenu>\n#include <map>\n'
    assert list(faults_in({"ui/features/tree/a.cpp": text})) == []
