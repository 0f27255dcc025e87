file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/(mpi_team|without_mpi).cpp$")
add_executable(tarn-cli ${cli_sources})
tarn_configure(tarn-cli)
target_compile_definitions(tarn-cli PRIVATE TARN_VERSION="${PROJECT_VERSION}")
target_link_libraries(tarn-cli PRIVATE tarn_gpu tarn_io tarn_surfaces CLI11::CLI11 nlohmann_json::nlohmann_json)
if(TARN_WITH_MPI AND MPI_C_FOUND)
    target_sources(tarn-cli PRIVATE cli/mpi_team.cpp)
    target_compile_definitions(tarn-cli PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
    target_link_libraries(tarn-cli PRIVATE MPI::MPI_C)
else()
    target_sources(tarn-cli PRIVATE cli/without_mpi.cpp)
endif()

add_executable(tarn
    desktop/launch_options.cpp
    desktop/main.cpp
)
tarn_configure(tarn)
target_link_libraries(tarn PRIVATE tarn_ui)
