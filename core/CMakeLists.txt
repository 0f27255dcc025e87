add_library(tarn_core STATIC
    components/foreground.cpp
    components/run_labeller.cpp
    components/two_pass_labeller.cpp
    components/voxel_bits.cpp
    document/brush.cpp
    document/document.cpp
    document/label_table.cpp
    filters/diffusion.cpp
    filters/gaussian.cpp
    hierarchy/affinities.cpp
    hierarchy/basins.cpp
    hierarchy/contacts.cpp
    hierarchy/contractible_graph.cpp
    hierarchy/hierarchy.cpp
    hierarchy/proofreading.cpp
    hierarchy/region_graph.cpp
    hierarchy/segment_tree.cpp
    hierarchy/size_merging.cpp
    ift/arc_weights.cpp
    ift/brick_watershed.cpp
    ift/flood_figures.cpp
    ift/forest.cpp
    ift/geodesic_forest.cpp
    ift/geodesic_weights.cpp
    ift/linked_watersheds.cpp
    ift/live_segmentation.cpp
    ift/marker_segmentation.cpp
    ift/problem.cpp
    ift/seeds.cpp
    ift/watershed_forest.cpp
    measure/agreement.cpp
    measure/intensity.cpp
    measure/label_statistics.cpp
    measure/segments.cpp
    volume/buffer.cpp
    volume/crop.cpp
    volume/extent.cpp
    volume/grid.cpp
    volume/label_conversion.cpp
    volume/label_map.cpp
    volume/memory.cpp
    volume/orientation.cpp
    volume/parallel.cpp
    volume/progress.cpp
    volume/resample.cpp
    volume/text.cpp
    volume/volume.cpp
)
tarn_configure(tarn_core)
target_link_libraries(tarn_core PRIVATE TBB::tbb PUBLIC Threads::Threads)
# The per-voxel loops need the vectoriser. Without contraction, they round alike on every processor.
target_compile_options(tarn_core PRIVATE $<$<CONFIG:Release>:-O3> -ffp-contract=off)

add_library(tarn_io STATIC
    io/array_layout.cpp
    io/compression.cpp
    io/dicom/attributes.cpp
    io/dicom/pixels.cpp
    io/dicom/segmentation_reader.cpp
    io/dicom/segmentation_writer.cpp
    io/dicom/series.cpp
    io/dicom/slice.cpp
    io/dicom/stack.cpp
    io/hdf5.cpp
    io/image_files.cpp
    io/image_stack.cpp
    io/input_file.cpp
    io/itk_reader.cpp
    io/label_tables.cpp
    io/mesh_files.cpp
    io/nifti_header.cpp
    io/nifti_reader.cpp
    io/nifti_writer.cpp
    io/npy.cpp
    io/nrrd_reader.cpp
    io/output_file.cpp
    io/placement.cpp
    io/project_reader.cpp
    io/project_writer.cpp
    io/slicer_segments.cpp
    io/statistics_csv.cpp
    io/stored_values.cpp
    io/text_header_writers.cpp
    io/text_table.cpp
    io/tiff.cpp
    io/tiff_writer.cpp
    io/tree_files.cpp
)
tarn_configure(tarn_io)
target_compile_definitions(tarn_io PRIVATE TARN_VERSION="${PROJECT_VERSION}")
target_include_directories(tarn_io SYSTEM PRIVATE ${NIFTI_INCLUDE_DIR})
target_link_libraries(tarn_io PUBLIC tarn_core PRIVATE tarn_itk dcmiod dcmdata oflog ofstd hdf5::hdf5 TIFF::TIFF ZLIB::ZLIB ${NIFTI_LIBRARY} ${LZF_LIBRARY} ${TEEM_LIBRARY} nlohmann_json::nlohmann_json)
