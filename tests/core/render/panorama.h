/* Writes Radiance pictures. */
#pragma once

#include "reference-paths.h"

/* A panorama of @sky in plain pixels, twice as wide as @height, whose middle lies along −z. */
GByteArray *panorama_new(SkyFunc sky, guint height);

/* Returns the path of a new temporary file, which the caller removes. */
char *panorama_save(const GByteArray *bytes);
