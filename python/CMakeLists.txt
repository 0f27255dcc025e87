find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
nanobind_add_module(_native NB_SUPPRESS_WARNINGS ${sources})
tarn_configure(_native)
target_link_libraries(_native PRIVATE tarn_core)
install(TARGETS _native DESTINATION tarnseg)
