/* The names under which the viewer's icon and its .ui files are found. */
#pragma once

#define VIEWER_ID "org.volumex.Viewer"
#define VIEWER_UI(name) "/org/volumex/Viewer/ui/" name
