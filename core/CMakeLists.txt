add_library(tarn_core STATIC
    adaptive/adaptive_segmentation.cpp
    adaptive/border.cpp
    adaptive/convolution.cpp
    adaptive/features.cpp
    adaptive/field.cpp
    adaptive/marked_pieces.cpp
    adaptive/network.cpp
    adaptive/proposal.cpp
    adaptive/weights.cpp
    arrays/array_source.cpp
    arrays/chunk_cache.cpp
    arrays/team.cpp
    arrays/tiling.cpp
    chunked/chunk_affinities.cpp
    chunked/chunk_basins.cpp
    chunked/chunk_links.cpp
    chunked/chunk_merging.cpp
    chunked/chunk_plan.cpp
    chunked/chunked_hierarchy.cpp
    chunked/global_steps.cpp
    chunked/unpacked_input.cpp
    chunked/work_store.cpp
    components/foreground.cpp
    components/run_labeller.cpp
    components/two_pass_labeller.cpp
    components/voxel_bits.cpp
    document/annotation.cpp
    document/brush.cpp
    document/document.cpp
    document/hand_edits.cpp
    document/label_table.cpp
    document/polygon.cpp
    document/streamed_result.cpp
    filters/diffusion.cpp
    filters/gaussian.cpp
    filters/gradient.cpp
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
    operators/boundary_tracking.cpp
    operators/distance.cpp
    operators/exact_distance.cpp
    operators/marker_operators.cpp
    operators/minima.cpp
    operators/reconstruction.cpp
    operators/relief.cpp
    operators/shapes.cpp
    operators/skeleton.cpp
    parcellation/correlation.cpp
    parcellation/merge_orders.cpp
    parcellation/parcellation.cpp
    parcellation/scores.cpp
    parcellation/series_mask.cpp
    parcellation/voxel_graph.cpp
    volume/adjacency.cpp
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
set_target_properties(tarn_core PROPERTIES EXPORT_NAME core)
target_link_libraries(tarn_core PRIVATE TBB::tbb PUBLIC Threads::Threads)
# The per-voxel loops need the vectoriser. Without contraction, they round alike on every processor.
target_compile_options(tarn_core PRIVATE $<$<CONFIG:Release>:-O3> -ffp-contract=off)
# The network is the exception: its speed rests on fused multiply-adds.
set_source_files_properties(adaptive/convolution.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
set_property(SOURCE adaptive/convolution.cpp adaptive/features.cpp adaptive/network.cpp
    APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Debug>:-O2>)
set(weights "${CMAKE_CURRENT_SOURCE_DIR}/adaptive/weights.f16")
set_source_files_properties(adaptive/weights.cpp PROPERTIES
    COMPILE_DEFINITIONS "TARN_ADAPTIVE_WEIGHTS=\"${weights}\"" OBJECT_DEPENDS "${weights}")

add_library(tarn_io STATIC
    io/array_layout.cpp
    io/arrays/array_files.cpp
    io/arrays/array_formats.cpp
    io/arrays/codecs.cpp
    io/arrays/hdf5.cpp
    io/arrays/hdf5_writer.cpp
    io/arrays/npy.cpp
    io/arrays/precomputed.cpp
    io/arrays/zarr_groups.cpp
    io/arrays/zarr_metadata.cpp
    io/arrays/zarr_reader.cpp
    io/arrays/zarr_writer.cpp
    io/compression.cpp
    io/dicom/attributes.cpp
    io/dicom/pixels.cpp
    io/dicom/segmentation_reader.cpp
    io/dicom/segmentation_writer.cpp
    io/dicom/series.cpp
    io/dicom/slice.cpp
    io/dicom/stack.cpp
    io/file_formats.cpp
    io/folder_lock.cpp
    io/image_files.cpp
    io/image_output.cpp
    io/image_stack.cpp
    io/input_file.cpp
    io/itk_reader.cpp
    io/label_tables.cpp
    io/mesh_files.cpp
    io/nifti_header.cpp
    io/nifti_reader.cpp
    io/nifti_writer.cpp
    io/nrrd_reader.cpp
    io/output_file.cpp
    io/parcel_tables.cpp
    io/placement.cpp
    io/project_reader.cpp
    io/project_writer.cpp
    io/raw_file.cpp
    io/slicer_segments.cpp
    io/staged_path.cpp
    io/statistics_csv.cpp
    io/stored_values.cpp
    io/streamed_files.cpp
    io/text_header_writers.cpp
    io/text_table.cpp
    io/tiff.cpp
    io/tiff_writer.cpp
    io/tree_files.cpp
    io/work_folder.cpp
)
tarn_configure(tarn_io)
target_compile_options(tarn_io PRIVATE $<$<CONFIG:Debug>:-O0>)
target_compile_definitions(tarn_io PRIVATE TARN_VERSION="${PROJECT_VERSION}")
target_include_directories(tarn_io SYSTEM PRIVATE ${NIFTI_INCLUDE_DIR})
target_link_libraries(tarn_io PUBLIC tarn_core PRIVATE tarn_itk dcmiod dcmdata oflog ofstd hdf5::hdf5 TIFF::TIFF ZLIB::ZLIB ${NIFTI_LIBRARY} ${LZF_LIBRARY} ${TEEM_LIBRARY} ${BLOSC_LIBRARY} ${ZSTD_LIBRARY} nlohmann_json::nlohmann_json)
