find_package(Qt6 6.4 REQUIRED COMPONENTS Gui Test)
set(TARN_PYTHON "${PROJECT_SOURCE_DIR}/build/venv/bin/python" CACHE FILEPATH "Has the packages in tests/requirements.txt")
# Tests spend their time in the product, and compile much faster like this.
string(REPLACE "-O2" "-Og" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_custom_target(tests)

add_library(tarn_test_support STATIC core/components/component_cases.cpp support/suite.cpp support/volumes.cpp)
target_link_libraries(tarn_test_support PUBLIC tarn_io Qt6::Test)
target_compile_definitions(tarn_test_support PUBLIC TARN_TEST_SOURCES="${CMAKE_CURRENT_SOURCE_DIR}")

# Builds SOURCES into one executable, and makes a CTest test of each *_test.cpp among them.
function(tarn_add_suites group)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;LAUNCHER")
    set(target tarn-${group}-tests)
    add_executable(${target} ${arg_SOURCES})
    set_target_properties(${target} PROPERTIES AUTOMOC ON)
    target_link_libraries(${target} PRIVATE tarn_test_support ${arg_LIBRARIES})
    add_dependencies(tests ${target})
    foreach(source IN LISTS arg_SOURCES)
        if(source MATCHES "([a-z_]+)_test\\.cpp$")
            add_test(NAME ${group}.${CMAKE_MATCH_1} COMMAND ${arg_LAUNCHER} $<TARGET_FILE:${target}> ${CMAKE_MATCH_1})
            set_tests_properties(${group}.${CMAKE_MATCH_1} PROPERTIES SKIP_RETURN_CODE 77)
        endif()
    endforeach()
endfunction()

tarn_add_suites(core SOURCES
    support/console_main.cpp
    core/adaptive/adaptive_network_test.cpp
    core/adaptive/adaptive_segmentation_test.cpp
    core/chunked/chunked_hierarchy_test.cpp
    core/components/components_test.cpp
    core/document/document_test.cpp
    core/document/object_edits_test.cpp
    core/hierarchy/hierarchy_test.cpp
    core/hierarchy/proofreading_test.cpp
    core/hierarchy/seeded_fragments_test.cpp
    core/hierarchy/segment_tree_test.cpp
    core/ift/brick_queue_test.cpp
    core/ift/image_foresting_test.cpp
    core/ift/live_segmentation_test.cpp
    core/ift/watershed_test.cpp
    core/io/case_lists_test.cpp
    core/io/formats_test.cpp
    core/io/image_files_test.cpp
    core/io/label_tables_test.cpp
    core/io/project_file_test.cpp
    core/methods/local_correction_test.cpp
    core/methods/methods_test.cpp
    core/operators/operators_test.cpp
    core/parcellation/parcellation_test.cpp
    core/volume/geometry_test.cpp
    core/volume/label_map_test.cpp
)

add_subdirectory(fuzz)
add_subdirectory(threads)

if(NOT TARN_BUILD_PROGRAMS)
    return()
endif()

tarn_add_suites(gpu LIBRARIES tarn_gpu SOURCES
    support/console_main.cpp
    gpu/cuda_test.cpp
    gpu/device_choice_test.cpp
    gpu/device_suite.hpp
    gpu/opencl_test.cpp
)

tarn_add_suites(oclgrind LIBRARIES tarn_gpu SOURCES support/console_main.cpp gpu/races_test.cpp
    LAUNCHER "${PROJECT_SOURCE_DIR}/scripts/with-oclgrind")
# Each of its reports names the kernel, and leaves the exit status alone.
set_tests_properties(oclgrind.races PROPERTIES FAIL_REGULAR_EXPRESSION "Kernel: |Oclgrind - |OCLGRIND FATAL")
if(TARN_CUDA)
    tarn_add_suites(doubles LIBRARIES tarn_gpu SOURCES
        support/console_main.cpp gpu/cuda_runtime_double.cpp gpu/cuda_host_on_a_double_test.cpp)
    target_include_directories(tarn-doubles-tests SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
endif()

add_library(tarn_programs INTERFACE)
target_compile_definitions(tarn_programs INTERFACE TARN_CLI="$<TARGET_FILE:tarn-cli>" TARN_DESKTOP="$<TARGET_FILE:tarn>")
add_dependencies(tests tarn-cli tarn)

tarn_add_suites(app LIBRARIES tarn_programs SOURCES
    support/console_main.cpp
    app/cli_test.cpp
)

add_library(tarn_window_driver STATIC ui/window_driver.cpp)
target_link_libraries(tarn_window_driver PUBLIC tarn_test_support tarn_ui)

add_executable(tarn-window-benchmark benchmarks/window_benchmark.cpp)
target_link_libraries(tarn-window-benchmark PRIVATE tarn_window_driver)
add_executable(tarn-screenshots screenshots/first_run.cpp screenshots/screenshots.cpp)
target_link_libraries(tarn-screenshots PRIVATE tarn_window_driver)
add_dependencies(tests tarn-window-benchmark tarn-screenshots)

set(xvfb "${PROJECT_SOURCE_DIR}/scripts/with-xvfb")
tarn_add_suites(ui LIBRARIES tarn_programs tarn_window_driver LAUNCHER ${xvfb} SOURCES
    ui/main.cpp
    ui/case_work_test.cpp
    ui/component_panel_test.cpp
    ui/existing_labels_test.cpp
    ui/finishing_tools_test.cpp
    ui/first_hour_test.cpp
    ui/live_updates_test.cpp
    ui/many_objects_test.cpp
    ui/marker_workflow_test.cpp
    ui/one_click_test.cpp
    ui/parcellation_panel_test.cpp
    ui/projects_test.cpp
    ui/scene_view_test.cpp
    ui/slice_views_test.cpp
    ui/streamed_result_test.cpp
    ui/study_test.cpp
    ui/surfaces_test.cpp
    ui/tree_panel_test.cpp
    ui/whole_window_test.cpp
)
# By itself, so that the sanitised build need not compile the other window tests.
tarn_add_suites(stress LIBRARIES tarn_window_driver LAUNCHER ${xvfb} SOURCES ui/main.cpp ui/random_actions_test.cpp)
# Under the sanitisers on a busy machine, these outlast the usual limits.
set_tests_properties(stress.random_actions PROPERTIES TIMEOUT 1800 ENVIRONMENT QTEST_FUNCTION_TIMEOUT=900000)
add_test(NAME ui.scene_view_on_wayland COMMAND "${PROJECT_SOURCE_DIR}/scripts/with-weston" $<TARGET_FILE:tarn-ui-tests> scene_view)
add_test(NAME ui.slice_views_at_200_percent COMMAND ${xvfb} env QT_SCALE_FACTOR=2 $<TARGET_FILE:tarn-ui-tests> slice_views)

# The package's test builds the example as a user would. This lets the linter see it.
add_library(tarn_example OBJECT ../examples/segment/main.cpp)
target_link_libraries(tarn_example PRIVATE tarn_core)
add_dependencies(tests tarn_example)
add_test(NAME package.deb COMMAND ${xvfb} "${CMAKE_CURRENT_SOURCE_DIR}/package/check_package" "${PROJECT_BINARY_DIR}")
add_test(NAME package.bundle COMMAND ${xvfb} "${CMAKE_CURRENT_SOURCE_DIR}/package/check_bundle" "${PROJECT_BINARY_DIR}")
add_test(NAME package.unknown_system COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/package/check_unknown_system")

# Likewise for the Python package, which its test builds with pip.
file(GLOB nanobind_include "${PROJECT_SOURCE_DIR}/build/venv/lib/python*/site-packages/nanobind/include")
if(nanobind_include)
    set(Python_EXECUTABLE "${TARN_PYTHON}")
    find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
    file(GLOB binding_sources CONFIGURE_DEPENDS ../python/native/*.cpp)
    add_library(tarn_bindings OBJECT ${binding_sources})
    tarn_configure(tarn_bindings)
    target_include_directories(tarn_bindings SYSTEM PRIVATE ${nanobind_include})
    target_link_libraries(tarn_bindings PRIVATE tarn_core Python::Module)
    add_dependencies(tests tarn_bindings)
endif()
add_test(NAME package.python COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/package/check_wheel" $<TARGET_FILE:tarn-cli>)
set_tests_properties(package.python PROPERTIES TIMEOUT 1800 PROCESSORS 2)

# Checks against independent readers and implementations from PyPI.
file(GLOB peer_tests CONFIGURE_DEPENDS peers/test_*.py)
foreach(file IN LISTS peer_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "peers.\\1" name "${file}")
    add_test(NAME ${name} COMMAND "${TARN_PYTHON}" -m pytest -q -p no:cacheprovider "${file}")
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "TARN_CLI=$<TARGET_FILE:tarn-cli>" SKIP_RETURN_CODE 77)
endforeach()
