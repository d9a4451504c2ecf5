/* A DICOM data set: the attributes of a file, or of one item of a sequence in it. Tags are numbers
 * such as 0x00280010. Every getter takes NULL for a set with nothing in it, so calls can be nested:
 *
 *   vlx_dicom_get_number(vlx_dicom_get_item(set, SEGMENTS, 0), SEGMENT_NUMBER, 0) */
#pragma once

#include "base/vlx-error-private.h"

typedef struct VlxDicomSet VlxDicomSet;

/* From the helper's records, which it takes. Whatever follows a malformed record is left out. */
VlxDicomSet *vlx_dicom_set_new_take(char *records, gsize size, GError **error);
/* Only for the set of a whole file, which owns its items. */
void vlx_dicom_set_free(VlxDicomSet *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxDicomSet, vlx_dicom_set_free)

/* Whether the attribute is there, and has a value or an item. */
gboolean vlx_dicom_has(const VlxDicomSet *set, guint32 tag);
/* Not aligned. NULL if the attribute is absent or empty. */
const guint8 *vlx_dicom_get_bytes(const VlxDicomSet *set, guint32 tag, gsize *size);
/* As one line of UTF-8 with no space around it; empty if the attribute is absent. */
char *vlx_dicom_get_text(const VlxDicomSet *set, guint32 tag);
/* Whether @word is one of the values. */
gboolean vlx_dicom_has_word(const VlxDicomSet *set, guint32 tag, const char *word);

/* Numbers may be stored as text or in binary, and come back finite. */
double vlx_dicom_get_number(const VlxDicomSet *set, guint32 tag, double fallback);
/* The first @count. Changes @numbers only if there are so many. */
gboolean vlx_dicom_get_numbers(const VlxDicomSet *set, guint32 tag, double *numbers, guint count);
/* All of them. NULL if there are none, or if one is no number. */
double *vlx_dicom_dup_numbers(const VlxDicomSet *set, guint32 tag, gsize *count);

guint vlx_dicom_count_items(const VlxDicomSet *set, guint32 tag);
/* NULL past the last one. */
const VlxDicomSet *vlx_dicom_get_item(const VlxDicomSet *set, guint32 tag, guint index);

/* The set that has @tag for @frame, counted from 0: one of the frame's functional groups, one of the shared
 * ones, or else the file's own @set. */
const VlxDicomSet *vlx_dicom_find_holder(const VlxDicomSet *set, guint frame, guint32 tag);
double vlx_dicom_get_frame_number(const VlxDicomSet *set, guint frame, guint32 tag,
                                  double fallback);
/* The first item of the functional group @tag that holds for @frame. */
const VlxDicomSet *vlx_dicom_get_group(const VlxDicomSet *set, guint frame, guint32 tag);

/* A private attribute lies in the block that its @creator has reserved. This moves @tag there from
 * the usual block, 0x10, where it stays if the creators were removed. 0 if another owns that. */
guint32 vlx_dicom_find_private(const VlxDicomSet *set, const char *creator, guint32 tag);

/* vlx-dicom-charset.c */

/* Valid UTF-8. @terms is the value of Specific Character Set, or empty. */
char *vlx_dicom_decode_text(const char *text, const char *terms);
