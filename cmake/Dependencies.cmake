find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)
find_package(EXPAT REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_library(LZF_LIBRARY lzf REQUIRED)
find_library(TEEM_LIBRARY teem REQUIRED)
find_library(BLOSC_LIBRARY blosc REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(DCMTK CONFIG REQUIRED)

# Debian's CMake package for the NIfTI library refers to files that it does not install.
find_path(NIFTI_INCLUDE_DIR nifti2_io.h PATH_SUFFIXES nifti REQUIRED)
find_library(NIFTI_LIBRARY nifti2 REQUIRED)

# We create ITK's readers ourselves, so its factories and ITK_USE_FILE are not needed.
find_package(ITK 5.2 REQUIRED COMPONENTS ITKIOMeta ITKIOPNG ITKIOJPEG ITKIOBMP ITKGDCM ITKRegistrationCommon)
add_library(tarn_itk INTERFACE)
target_include_directories(tarn_itk SYSTEM INTERFACE ${ITK_INCLUDE_DIRS})
target_link_libraries(tarn_itk INTERFACE ${ITK_LIBRARIES})
# ITK's installed headers know only the compiler that built them.
target_compile_definitions(tarn_itk INTERFACE "$<$<CXX_COMPILER_ID:Clang>:ITK_COMPILER_DETECTION_H;ITK_NOEXCEPT=noexcept>")

find_package(OpenCL REQUIRED)

set(TARN_CUDA OFF)
if(TARN_WITH_CUDA)
    include(CheckLanguage)
    check_language(CUDA)
    if(CMAKE_CUDA_COMPILER)
        set(CMAKE_CUDA_ARCHITECTURES 75)
        enable_language(CUDA)
        find_package(CUDAToolkit 11.8 REQUIRED)
        set(TARN_CUDA ON)
    endif()
endif()

if(TARN_BUILD_PROGRAMS)
    find_package(CLI11 REQUIRED)
    if(TARN_WITH_MPI)
        find_package(MPI COMPONENTS C)
    endif()
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
    find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel FiltersCore RenderingCore RenderingOpenGL2
        RenderingVolume RenderingVolumeOpenGL2)
endif()
