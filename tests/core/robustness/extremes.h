/* Gives properties and functions the worst numbers that their types can hold. */
#pragma once

#include "world.h"

/* An object to abuse: `make` gives it in a new world, and `use` then puts it to work. */
typedef struct {
  const char *name;
  gpointer (*make)(World *world, int variant); /* transfer full */
  void (*use)(World *world, gpointer object);
  int variant;
} Subject;

typedef struct {
  const char *name;
  void (*call)(World *world, gpointer object, const double *numbers);
  guint count;
  double usual[16];
} Call;

/* Call it when the public classes are registered, and no private one is yet. */
void extremes_init(void);

/* Each number, choice and colour property, with each of its extremes, in a new world. With
 * @one_in above 1, a seeded sample of the numbers and colours. */
void extremes_try_properties(const Subject *subject, guint one_in);
/* Each extreme in each argument, and in all at once. */
void extremes_try_call(const Subject *subject, const Call *call);
/* Sets one property to one extreme that it accepts. */
void extremes_set_random(gpointer object, GRand *random);

/* Fails if a public class below @root has no subject. @subjects ends with a NULL name. */
void extremes_assert_covered(GType root, const Subject *subjects);
