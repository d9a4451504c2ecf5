/* Keeps the answer to a question about a volume, which is worked out on another thread. It emits
 * "changed" when it has a new answer, or has dropped the old one. */
#pragma once

#include <volumex.h>

typedef enum {
  VIEWER_ASK_LABELS,    /* in the present frame */
  VIEWER_ASK_OVER_TIME, /* in the region, or without one in each label */
  VIEWER_ASK_POINT,     /* over time */
} ViewerAsk;

typedef struct {
  ViewerAsk ask;
  VlxVolume *volume; /* NULL asks nothing */
  VlxMeasurement *region;
  double point[3];
} ViewerQuestion;

#define VIEWER_TYPE_SURVEY (viewer_survey_get_type())
G_DECLARE_FINAL_TYPE(ViewerSurvey, viewer_survey, VIEWER, SURVEY, GObject)

/* A question about the same thing waits for the answer under way, and the old answer stays until
 * then, so that a drag or a playing series is followed and never starves. */
void viewer_survey_ask(ViewerSurvey *self, const ViewerQuestion *question);

/* Each may be NULL. */
VlxStatisticsTable *viewer_survey_get_table(ViewerSurvey *self);
const GError *viewer_survey_get_error(ViewerSurvey *self);

/* Takes over @text, which may be NULL, and adds the level that the answer is from if the volume has
 * levels. */
char *viewer_survey_add_level(ViewerSurvey *self, char *text);
