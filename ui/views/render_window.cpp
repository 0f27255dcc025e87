#include "ui/views/render_window.hpp"

#include <vtk_glew.h>

namespace tarn::ui {
namespace {

class RenderWindow : public vtkGenericOpenGLRenderWindow {
public:
    /// GLEW loads OpenGL, and then fails for lack of an X display, which nothing here needs. VTK would give up at that.
    void OpenGLInitContext() override {
        if (!Initialized && glewInit() == GLEW_ERROR_NO_GLX_DISPLAY) {
            Initialized = GlewInitValid = true;
            MaximumHardwareLineWidth = 1;
        }
        vtkGenericOpenGLRenderWindow::OpenGLInitContext();
    }
};

} // namespace

vtkSmartPointer<vtkGenericOpenGLRenderWindow> makeRenderWindow() {
    auto* const window = new RenderWindow;
    window->InitializeObjectBase();
    return vtkSmartPointer<vtkGenericOpenGLRenderWindow>::Take(window);
}

int longestTextureSide() {
    GLint side = 0;
    glGetIntegerv(GL_MAX_3D_TEXTURE_SIZE, &side);
    return side;
}

} // namespace tarn::ui
