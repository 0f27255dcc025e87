add_executable(tarn-cli
    cli/arguments.cpp
    cli/compare.cpp
    cli/components.cpp
    cli/convert.cpp
    cli/cut.cpp
    cli/devices.cpp
    cli/filter.cpp
    cli/filter_operators.cpp
    cli/hierarchy.cpp
    cli/info.cpp
    cli/main.cpp
    cli/mesh.cpp
    cli/parcellate.cpp
    cli/places.cpp
    cli/run.cpp
    cli/segment.cpp
    cli/side_files.cpp
    cli/stats.cpp
    cli/terminal.cpp
)
tarn_configure(tarn-cli)
target_compile_definitions(tarn-cli PRIVATE TARN_VERSION="${PROJECT_VERSION}")
target_link_libraries(tarn-cli PRIVATE tarn_gpu tarn_io tarn_surfaces CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(tarn
    desktop/launch_options.cpp
    desktop/main.cpp
)
tarn_configure(tarn)
target_link_libraries(tarn PRIVATE tarn_ui)
