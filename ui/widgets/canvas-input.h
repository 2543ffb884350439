/* The mouse, touchpad and keyboard on a canvas: zoom, pan, touches and the context menu. */
#pragma once

#include "ui/widgets/canvas.h"

void canvas_input_attach(UiCanvas *canvas);
