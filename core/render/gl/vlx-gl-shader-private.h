/* From a shader's text to a program, which the device keeps in memory and on disk. */
#pragma once

#include "render/gl/vlx-gl-device-private.h"

#define VLX_GL_GROUP_SIDE 8 /* invocations along a side of a compute shader's work group */

typedef struct {
  const char *name;
  VlxGlForm form;
  const char *definitions; /* with the name and the form, they decide the text */
  void (*write)(GString *source, gconstpointer data); /* appends the rest of it */
  gconstpointer data;
} VlxGlShader;

/* Makes the program current, and returns it or 0. */
GLuint vlx_gl_use_shader(VlxGlDevice *device, const VlxGlShader *shader, GError **error);

/* Appends a file of the shaders folder. */
void vlx_gl_append_file(GString *source, const char *name);

/* A `write` function for the files that @names lists, with spaces between them. */
void vlx_gl_append_files(GString *source, gconstpointer names);
