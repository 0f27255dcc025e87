find_package(Qt6 6.4 REQUIRED COMPONENTS Gui Test)
set(TARN_PYTHON "${PROJECT_SOURCE_DIR}/build/venv/bin/python" CACHE FILEPATH "Has the packages in tests/requirements.txt")
# Tests spend their time in the product, and compile much faster like this.
string(REPLACE "-O2" "-Og" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_custom_target(tests)

add_library(tarn_test_support STATIC core/components/component_cases.cpp support/suite.cpp support/volumes.cpp)
target_link_libraries(tarn_test_support PUBLIC tarn_io Qt6::Test)
target_compile_definitions(tarn_test_support PUBLIC TARN_TEST_SOURCES="${CMAKE_CURRENT_SOURCE_DIR}")

file(GLOB_RECURSE suites_left CONFIGURE_DEPENDS *_test.cpp)

# Builds SOURCES and each *_test.cpp under FOLDER into one executable, and makes a CTest test of each of the latter.
# It leaves out those that an earlier group has taken.
function(tarn_add_suites group)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" FOLDER "SOURCES;LIBRARIES;LAUNCHER")
    set(target tarn-${group}-tests)
    add_executable(${target} ${arg_SOURCES})
    tarn_use_moc(${target})
    target_link_libraries(${target} PRIVATE tarn_test_support ${arg_LIBRARIES})
    add_dependencies(tests ${target})
    file(GLOB_RECURSE suites "${arg_FOLDER}/*_test.cpp")
    foreach(source IN LISTS suites)
        if(source IN_LIST suites_left)
            string(REGEX REPLACE ".*/(.*)_test\\.cpp" "\\1" name "${source}")
            target_sources(${target} PRIVATE "${source}")
            add_test(NAME ${group}.${name} COMMAND ${arg_LAUNCHER} $<TARGET_FILE:${target}> ${name})
            set_tests_properties(${group}.${name} PROPERTIES SKIP_RETURN_CODE 77)
        endif()
    endforeach()
    tarn_take_suites(${arg_FOLDER})
    set(suites_left ${suites_left} PARENT_SCOPE)
endfunction()

macro(tarn_take_suites folder)
    file(GLOB_RECURSE taken "${folder}/*_test.cpp")
    list(REMOVE_ITEM suites_left ${taken})
endmacro()

tarn_add_suites(core FOLDER core SOURCES support/console_main.cpp)

add_subdirectory(fuzz)
add_subdirectory(ports)
add_subdirectory(threads)
tarn_take_suites(threads)

if(NOT TARN_BUILD_PROGRAMS)
    return()
endif()

tarn_add_suites(oclgrind FOLDER gpu/races LIBRARIES tarn_gpu SOURCES support/console_main.cpp
    LAUNCHER "${PROJECT_SOURCE_DIR}/scripts/with-oclgrind")
# Each of its reports names the kernel, and leaves the exit status alone.
set_tests_properties(oclgrind.races PROPERTIES FAIL_REGULAR_EXPRESSION "Kernel: |Oclgrind - |OCLGRIND FATAL")
if(TARN_CUDA)
    tarn_add_suites(doubles FOLDER gpu/doubles LIBRARIES tarn_gpu
        SOURCES support/console_main.cpp gpu/doubles/cuda_runtime_double.cpp)
    target_include_directories(tarn-doubles-tests SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
else()
    tarn_take_suites(gpu/doubles)
endif()
tarn_add_suites(gpu FOLDER gpu LIBRARIES tarn_gpu SOURCES support/console_main.cpp gpu/device_suite.hpp)

add_library(tarn_programs INTERFACE)
target_compile_definitions(tarn_programs INTERFACE TARN_CLI="$<TARGET_FILE:tarn-cli>" TARN_DESKTOP="$<TARGET_FILE:tarn>")
add_dependencies(tests tarn-cli tarn)

tarn_add_suites(app FOLDER app LIBRARIES tarn_programs SOURCES support/console_main.cpp)

add_library(tarn_window_driver STATIC ui/window_driver.cpp)
target_link_libraries(tarn_window_driver PUBLIC tarn_test_support tarn_ui)

add_executable(tarn-window-benchmark benchmarks/window_benchmark.cpp)
target_link_libraries(tarn-window-benchmark PRIVATE tarn_window_driver)
add_executable(tarn-screenshots screenshots/abdomen.cpp screenshots/first_run.cpp screenshots/screenshots.cpp)
target_link_libraries(tarn-screenshots PRIVATE tarn_window_driver)
add_dependencies(tests tarn-window-benchmark tarn-screenshots)

set(xvfb "${PROJECT_SOURCE_DIR}/scripts/with-xvfb")
tarn_add_suites(ui FOLDER ui LIBRARIES tarn_programs tarn_window_driver LAUNCHER ${xvfb} SOURCES ui/main.cpp)
# By itself, so that the sanitised build need not compile the other window tests.
tarn_add_suites(stress FOLDER stress LIBRARIES tarn_window_driver LAUNCHER ${xvfb} SOURCES ui/main.cpp)
# Under the sanitisers on a busy machine, these outlast the usual limits.
set_tests_properties(stress.random_actions PROPERTIES TIMEOUT 1800 ENVIRONMENT QTEST_FUNCTION_TIMEOUT=900000)
add_test(NAME ui.scene_view_on_wayland COMMAND "${PROJECT_SOURCE_DIR}/scripts/with-weston" $<TARGET_FILE:tarn-ui-tests> scene_view)
add_test(NAME ui.slice_views_at_200_percent COMMAND ${xvfb} env QT_SCALE_FACTOR=2 $<TARGET_FILE:tarn-ui-tests> slice_views)
if(suites_left)
    message(FATAL_ERROR "No group of tests takes ${suites_left}")
endif()

add_test(NAME package.deb COMMAND ${xvfb} "${CMAKE_CURRENT_SOURCE_DIR}/package/check_package" "${PROJECT_BINARY_DIR}")
add_dependencies(tests tarn-for-bundle tarn-cli-for-bundle)
add_test(NAME package.bundle COMMAND ${xvfb} "${CMAKE_CURRENT_SOURCE_DIR}/package/check_bundle" "${PROJECT_BINARY_DIR}")
add_test(NAME package.unknown_system COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/package/check_unknown_system")
add_test(NAME package.python COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/package/check_wheel" $<TARGET_FILE:tarn-cli>
    --config-settings "cmake.define.TARN_WARNINGS_AS_ERRORS=$<BOOL:${TARN_WARNINGS_AS_ERRORS}>")
set_tests_properties(package.python PROPERTIES TIMEOUT 1800 ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}")

# Those tests build the following as a user would. These targets are never built: they let the linter see the code.
file(GLOB client_sources CONFIGURE_DEPENDS package/clients/*.cpp)
add_library(tarn_clients OBJECT ../examples/segment/main.cpp ${client_sources})
target_link_libraries(tarn_clients PRIVATE tarn_core)
file(GLOB nanobind_include "${PROJECT_SOURCE_DIR}/build/venv/lib/python*/site-packages/nanobind/include")
if(nanobind_include)
    set(Python_EXECUTABLE "${TARN_PYTHON}")
    find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
    file(GLOB binding_sources CONFIGURE_DEPENDS ../python/native/*.cpp)
    add_library(tarn_bindings OBJECT ${binding_sources})
    target_include_directories(tarn_bindings SYSTEM PRIVATE ${nanobind_include})
    target_link_libraries(tarn_bindings PRIVATE tarn_core Python::Module)
endif()

# Checks against independent readers and implementations from PyPI.
file(GLOB peer_tests CONFIGURE_DEPENDS peers/test_*.py)
foreach(file IN LISTS peer_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "peers.\\1" name "${file}")
    add_test(NAME ${name} COMMAND "${TARN_PYTHON}" -m pytest -q -p no:cacheprovider "${file}")
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "TARN_CLI=$<TARGET_FILE:tarn-cli>" SKIP_RETURN_CODE 77)
endforeach()

# The quick check leaves these out as a whole. Other tests label their slow functions.
set_tests_properties(gpu.opencl oclgrind.races package.bundle package.deb package.python peers.dcm2niix
    stress.random_actions ui.scene_view_on_wayland ui.slice_views_at_200_percent PROPERTIES LABELS slow)
# CTest starts the costliest first, so that no core is left alone with a long test at the end.
set_tests_properties(package.deb package.python stress.random_actions PROPERTIES COST 100)
