# The state that the widgets share, and the work that changes it. It needs no display.
find_package(Qt6 6.4 QUIET COMPONENTS Gui)
if(NOT Qt6Gui_FOUND AND NOT TARN_BUILD_PROGRAMS)
    return()
endif()
add_library(tarn_workspace STATIC
    jobs/job_runner.cpp
    markers/segmenter.cpp
    shell/streamed_slices.cpp
    shell/workspace.cpp
)
tarn_configure(tarn_workspace)
set_target_properties(tarn_workspace PROPERTIES AUTOMOC ON)
target_link_libraries(tarn_workspace PUBLIC tarn_core Qt6::Gui)

if(NOT TARN_BUILD_PROGRAMS)
    return()
endif()

# Needs VTK's filters but neither Qt nor a display.
add_library(tarn_surfaces STATIC
    surfaces/closed_meshes.cpp
    surfaces/label_field.cpp
    surfaces/surfaces.cpp
)
tarn_configure(tarn_surfaces)
target_compile_options(tarn_surfaces PRIVATE $<$<CONFIG:Release>:-O3>)
target_link_libraries(tarn_surfaces PUBLIC tarn_core VTK::CommonDataModel PRIVATE VTK::FiltersCore)

add_library(tarn_ui STATIC
    actions/autosave.cpp
    actions/document_loader.cpp
    actions/export_actions.cpp
    actions/file_exporter.cpp
    actions/help_actions.cpp
    actions/history_actions.cpp
    actions/import_actions.cpp
    actions/project_actions.cpp
    actions/scan_opener.cpp
    actions/series_picker.cpp
    actions/tree_picker.cpp
    components/component_form.cpp
    components/component_model.cpp
    components/component_panel.cpp
    components/range_editor.cpp
    filters/image_filters.cpp
    filters/label_filters.cpp
    filters/operator_job.cpp
    markers/marker_panel.cpp
    markers/method_form.cpp
    markers/object_list.cpp
    markers/queue_comparison.cpp
    panels/display_panel.cpp
    panels/filter_notice.cpp
    panels/frame_selector.cpp
    panels/highlighter.cpp
    panels/panel.cpp
    parcels/line_plot.cpp
    parcels/parcel_actions.cpp
    parcels/parcel_plots.cpp
    shell/action_registry.cpp
    shell/main_window.cpp
    shell/message_banner.cpp
    shell/option_dialog.cpp
    shell/qt_conversions.cpp
    shell/start_up.cpp
    shell/status_bar.cpp
    shell/theme.cpp
    shell/welcome_page.cpp
    shell/widgets.cpp
    tools/box_tool.cpp
    tools/brush_tool.cpp
    tools/finishing_actions.cpp
    tools/navigation_tools.cpp
    tools/outline_tools.cpp
    tools/painting.cpp
    tools/ruler_tool.cpp
    tools/tool.cpp
    tree/cut_control.cpp
    tree/hierarchy_dialog.cpp
    tree/tree_actions.cpp
    tree/tree_browser.cpp
    tree/tree_exports.cpp
    tree/tree_model.cpp
    tree/tree_panel.cpp
    views/overlay.cpp
    views/performance_overlay.cpp
    views/scene_renderer.cpp
    views/scene_view.cpp
    views/slice_layers.cpp
    views/slice_plane.cpp
    views/slice_view.cpp
    views/view_grid.cpp
    views/view_marks.cpp
    views/volume_look.cpp
    views/volume_prop.cpp
)
tarn_configure(tarn_ui)
set_target_properties(tarn_ui PROPERTIES AUTOMOC ON)
target_compile_options(tarn_ui PRIVATE $<$<CONFIG:Debug>:-O0>) # Optimising it under the sanitisers takes minutes.
target_compile_definitions(tarn_ui PUBLIC TARN_VERSION="${PROJECT_VERSION}")
target_link_libraries(tarn_ui PUBLIC tarn_workspace tarn_gpu tarn_io tarn_surfaces Qt6::Widgets PRIVATE VTK::RenderingOpenGL2 VTK::RenderingVolumeOpenGL2)
vtk_module_autoinit(TARGETS tarn_ui MODULES VTK::RenderingOpenGL2 VTK::RenderingVolumeOpenGL2)

file(GLOB icons CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/resources/icons/*.svg")
qt_add_resources(tarn_ui resources
    PREFIX /
    BASE "${PROJECT_SOURCE_DIR}/resources"
    FILES "${PROJECT_SOURCE_DIR}/resources/theme.qss" ${icons}
)
