#pragma once

#include <volumex.h>

/* A scene of the store at @path, with a budget in MiB. It exits if that cannot be opened. */
VlxScene *open_store(const char *path, guint budget);
VlxVolumeSource *source_of(VlxScene *scene);

/* The most that the process has had in memory, in MB. */
double peak_megabytes(void);
