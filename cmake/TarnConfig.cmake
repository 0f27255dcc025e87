# Gives the target Tarn::core: the algorithms, without file formats, Qt or VTK.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(TBB)
include("${CMAKE_CURRENT_LIST_DIR}/TarnTargets.cmake")
