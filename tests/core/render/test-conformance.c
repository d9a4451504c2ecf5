/* Every back end against the reference renderer. */
#include "backends.h"
#include "scenes.h"

#define WIDTH 53
#define HEIGHT 46
#define RANDOM_CASES 10 /* twenty times as many with -m thorough */

/* The share of the pixels that may be far off. Where a picture is a continuous function of its
 * samples, none. Else a sample within rounding of a boundary may fall on its other side, as may a
 * normal that is edge-on to the eye but not to the light; and where one sample is chosen by a
 * threshold, the palette's resolution decides. */
#define SMOOTH 0.0
#define EDGES 0.005
#define CHOICES 0.02

#define SHADOWS "illumination=shadows light-azimuth=-55 light-elevation=30 "

typedef struct {
  const char *name, *words;
  double outliers;
} Case;

static const Case cases[] = {
    {"mode/classified", "mode=classified", SMOOTH},
    {"mode/diffuse", "", SMOOTH},
    {"mode/specular", "mode=specular look=solid", SMOOTH},
    {"mode/specular-parallel", "mode=specular projection=parallel", SMOOTH},
    {"light/aside",
     "mode=specular light-azimuth=50 light-elevation=-25 ambient-color=#402010 "
     "diffuse-color=#c0e0ff specular-color=#80ff80",
     EDGES},
    {"light/central", "mode=specular gradient-method=central", SMOOTH},
    {"light/sobel", "mode=specular gradient-method=sobel", SMOOTH},
    {"light/no-gradient", "look=band step=2", EDGES},
    {"background/opaque", "background-color=#3060a0", SMOOTH},
    {"background/translucent", "background-color=#ff800080", SMOOTH},

    {"type/int8", "type=int8", SMOOTH},
    {"type/uint16", "type=uint16", SMOOTH},
    {"type/int16", "type=int16", SMOOTH},
    {"type/uint32", "type=uint32", SMOOTH},
    {"type/int32", "type=int32", SMOOTH},
    {"type/float32", "type=float32", SMOOTH},
    {"type/two-components", "type=int16 data=pairs", SMOOTH},
    {"type/negative-scale", "data=reversed", SMOOTH},
    {"type/holes", "type=float32 data=holes", EDGES},
    {"type/holes-cubic", "type=float32 data=holes filter=cubic pre-integration=1 mode=classified",
     EDGES},

    {"grid/oblique", "grid=oblique", SMOOTH},
    {"grid/mirrored", "grid=mirrored", SMOOTH},
    {"grid/sheared", "grid=sheared", SMOOTH},
    {"grid/uneven", "size=41x17x6 grid=oblique", SMOOTH},
    {"grid/far", "grid=far", SMOOTH},
    {"grid/scaled", "grid=oblique scale-x=0.6 scale-z=1.7", SMOOTH},
    {"size/1x1x1", "size=1x1x1", SMOOTH},
    {"size/2x1x3", "size=2x1x3 type=int16", SMOOTH},
    {"size/1x7x1", "size=1x7x1 type=float32", SMOOTH},
    {"size/3x3x3", "size=3x3x3 filter=cubic", SMOOTH},
    {"size/5x4x3", "size=5x4x3 grid=mirrored", EDGES},
    {"size/slice", "size=31x29x1", SMOOTH},
    {"size/finer-than-pixels", "size=97x90x83 step=1.9", SMOOTH},

    {"camera/fitted", "view-height=0 step=0", SMOOTH},
    {"camera/fitted-parallel", "view-height=0 projection=parallel step=0 slices=37", SMOOTH},
    {"camera/along-axes", "azimuth=0 elevation=0 projection=parallel", SMOOTH},
    {"camera/from-above", "azimuth=90 elevation=90", SMOOTH},
    {"camera/moved", "azimuth=200 elevation=-40 roll=25 pan-x=4 pan-y=-3 zoom=1.4", SMOOTH},
    {"camera/target", "target-x=5 target-y=-3 target-z=4 target-set=1 field-of-view=70", SMOOTH},
    {"camera/close", "zoom=12 projection=parallel", SMOOTH},
    {"camera/inside", "view-height=16 field-of-view=100", EDGES},
    {"camera/near-and-far", "near-plane=84 far-plane=93", SMOOTH},
    {"camera/long-steps", "step=9", SMOOTH},

    {"filter/nearest", "filter=nearest", EDGES},
    {"filter/cubic", "filter=cubic", SMOOTH},
    {"filter/cubic-int16", "filter=cubic type=int16 mode=classified look=solid", SMOOTH},
    {"look/relative", "look=relative type=int16", SMOOTH},
    {"look/step", "look=band mode=classified zoom=0.8 type=uint16", EDGES},
    {"look/gradient-opacity", "look=gradient grid=uneven", SMOOTH},
    {"look/gradient-opacity-maximum", "look=gradient blend-mode=maximum", SMOOTH},
    {"look/gradient-opacity-unlit", "look=gradient mode=classified type=float32", SMOOTH},
    {"pre-integration/plain", "pre-integration=1 step=3", SMOOTH},
    {"pre-integration/solid", "pre-integration=1 step=6 look=solid", EDGES},
    {"pre-integration/gradient-opacity", "pre-integration=1 step=2 look=gradient mode=classified",
     SMOOTH},
    {"pre-integration/additive", "pre-integration=1 blend-mode=additive mode=classified step=2",
     SMOOTH},

    {"blend/additive", "blend-mode=additive", SMOOTH},
    {"blend/first-hit", "blend-mode=first-hit", CHOICES},
    {"blend/min-opacity", "blend-mode=min-opacity mode=classified", CHOICES},
    {"blend/max-opacity", "blend-mode=max-opacity mode=classified", CHOICES},
    {"blend/maximum", "blend-mode=maximum", SMOOTH},
    {"blend/maximum-int16", "blend-mode=maximum type=int16 filter=cubic", SMOOTH},
    {"blend/maximum-reversed", "blend-mode=maximum data=reversed", SMOOTH},
    {"blend/minimum", "blend-mode=minimum clip=sphere look=band", EDGES},
    {"blend/average", "blend-mode=average", SMOOTH},
    {"blend/average-holes", "blend-mode=average type=float32 data=holes", EDGES},
    {"alpha-test/greater", "alpha-test=greater alpha-threshold=0.15", CHOICES},
    {"alpha-test/less", "alpha-test=less alpha-threshold=0.15", CHOICES},
    {"alpha-test/equal", "alpha-test=equal alpha-threshold=0.501 look=band", CHOICES},

    {"direct/rgba", "data=rgba", SMOOTH},
    {"direct/rgb", "data=rgb grid=oblique", SMOOTH},
    {"direct/uint16", "data=rgba type=uint16", SMOOTH},
    {"direct/float32", "data=rgba type=float32", SMOOTH},
    {"direct/holes", "data=rgba data=holes type=float32", EDGES},
    {"direct/nearest", "data=rgba filter=nearest", EDGES},
    {"direct/cubic", "data=rgb filter=cubic", SMOOTH},
    {"direct/alpha-test", "data=rgba alpha-test=greater", CHOICES},
    {"direct/maximum", "data=rgb blend-mode=maximum", CHOICES},
    {"direct/average", "data=rgba blend-mode=average", SMOOTH},

    {"labels/with-scalars", "labels=same", EDGES},
    {"labels/other-grid", "labels=other grid=sheared", EDGES},
    {"labels/wide-ids", "labels=wide", EDGES},
    {"labels/scaled", "labels=other scale-y=1.4", EDGES},
    {"labels/smooth", "labels=other smooth-labels=1", EDGES},
    {"labels/pre-integrated", "labels=same pre-integration=1 step=2", EDGES},
    {"labels/maximum", "labels=same blend-mode=maximum", CHOICES},
    {"labels/average", "labels=same blend-mode=average", EDGES},
    {"labels/alone", "labels=same data=none", EDGES},
    {"labels/alone-central", "labels=wide data=none grid=uneven gradient-method=central", EDGES},
    {"labels/alone-smooth", "labels=other data=none smooth-labels=1 mode=specular", EDGES},
    {"labels/alone-maximum", "labels=same data=none blend-mode=maximum", EDGES},

    {"clip/plane", "clip=plane", EDGES},
    {"clip/plane-inverted", "clip=!plane azimuth=200", EDGES},
    {"clip/box", "clip=box", EDGES},
    {"clip/box-inverted", "clip=!box", EDGES},
    {"clip/sphere", "clip=sphere", EDGES},
    {"clip/sphere-inverted", "clip=!sphere projection=parallel", EDGES},
    {"clip/cylinder", "clip=cylinder", EDGES},
    {"clip/cylinder-inverted", "clip=!cylinder", EDGES},
    {"clip/prism", "clip=prism", EDGES},
    {"clip/prism-inverted", "clip=!prism", EDGES},
    {"clip/torus", "clip=torus", EDGES},
    {"clip/torus-inverted", "clip=!torus grid=oblique", EDGES},
    {"clip/thin-slab", "clip=slab look=solid step=3", EDGES},
    {"clip/several", "clip=!cylinder clip=plane clip=!torus clip=!slab", EDGES},
    {"clip/eye-inside", "clip=torus view-height=22 field-of-view=90 azimuth=100 elevation=-10",
     EDGES},
    {"clip/labels", "clip=!sphere labels=same", EDGES},
    {"clip/pre-integrated", "clip=!box pre-integration=1 step=2.5 mode=classified", EDGES},

    {"fog/linear", "fog=linear fog-color=#8090ff", SMOOTH},
    {"fog/linear-set", "fog=linear fog-start=15 fog-end=35", SMOOTH},
    {"fog/exp", "fog=exp fog-color=#ffffff mode=classified", SMOOTH},
    {"fog/exp2", "fog=exp2 fog-density=0.04 view-height=16 field-of-view=100", EDGES},
    {"fog/maximum", "fog=exp blend-mode=maximum look=solid", CHOICES},
    {"cel/tones", "render-style=cel cel-levels=3 mode=specular", CHOICES},

    {"several/two", "mode=specular + type=float32 size=13x11x9 look=solid", SMOOTH},
    {"several/one-grid", "mode=classified + grid=same type=uint16 look=relative opacity=0.3",
     SMOOTH},
    {"several/eight",
     "view-height=60 + type=int16 + grid=oblique + opacity=0.2 + type=float32 "
     "+ size=9x8x7 + grid=sheared + look=solid",
     EDGES},
    {"several/fitted", "view-height=0 step=0 fog=linear scale-z=1.3 + size=61x50x44", SMOOTH},
    {"several/hidden", "view-height=0 step=0 + size=61x50x44 visible=0", SMOOTH},
    {"several/kinds", "look=gradient + data=rgba + labels=same data=none + labels=other", EDGES},
    {"shadows/diffuse", SHADOWS, EDGES},
    {"shadows/specular", SHADOWS "mode=specular look=solid shadow-softness=0 grid=sheared", EDGES},
    {"shadows/unlit", SHADOWS "mode=classified ambient-color=#402010 shadow-softness=15", SMOOTH},
    {"shadows/direct", SHADOWS "data=rgba grid=far", SMOOTH},
    {"shadows/fine", SHADOWS "size=130x110x100 look=solid pre-integration=1", EDGES},
    {"shadows/labels", SHADOWS "labels=other look=gradient", CHOICES},
    {"shadows/clips", SHADOWS "clip=!torus clip=plane look=solid", EDGES},
    {"shadows/several", SHADOWS "look=solid + size=13x11x9 opacity=0.5 + role=tint", EDGES},
    {"shadows/first-hit", SHADOWS "blend-mode=first-hit render-style=cel cel-levels=3", CHOICES},
    {"several/coarse-cubic", "filter=cubic size=50x45x40 + size=9x8x7", SMOOTH},
    {"several/holes", "filter=cubic + type=float32 data=holes", EDGES},
    {"several/pre-integrated", "pre-integration=1 step=2.5 + type=int16 + role=tint", EDGES},
    {"several/clips", "clip=!torus clip=plane look=solid + size=13x11x9", EDGES},
    {"several/inside", "view-height=16 field-of-view=100 + grid=mirrored", EDGES},
    {"several/tints", "look=solid + role=tint look=band + role=tint data=rgba opacity=0.6", EDGES},
    {"several/tint-of-labels", "mode=classified + role=tint labels=same data=none", EDGES},
    {"several/additive", "blend-mode=additive mode=classified + opacity=0.5 + role=tint", SMOOTH},
    {"several/first-hit", "blend-mode=first-hit + look=solid + role=tint", CHOICES},
    {"several/max-opacity", "blend-mode=max-opacity mode=classified + opacity=0.7", CHOICES},
    {"several/maximum", "blend-mode=maximum + type=int16 opacity=0.6 + data=rgb", CHOICES},
    {"several/average", "blend-mode=average clip=sphere + role=tint + labels=same", EDGES},
};

/* The back ends of one case follow one another, so one picture is worth keeping. */
static VlxBuffer *expected;

static void
test_case(Backend backend, gconstpointer data)
{
  static const Case *last;
  const Case *self = data;
  g_autoptr(VlxScene) scene = scene_new(self->words);
  g_autoptr(VlxBuffer) picture = render(backend, scene, WIDTH, HEIGHT);

  if (last != self) {
    g_clear_object(&expected);
    expected = render(BACKEND_REFERENCE, scene, WIDTH, HEIGHT);
    last = self;
  }
  check_alike(picture, expected, self->outliers, self->words);
}

static char *
random_words(guint32 seed)
{
  static const char *const choices[] = {
      "type=uint8|type=int8|type=uint16|type=int16|type=int32|type=float32",
      "||grid=oblique|grid=mirrored|grid=sheared|size=33x9x21",
      "||||data=reversed|data=rgba|labels=same|labels=other|labels=same data=none",
      "||look=solid|look=gradient",
      "|||filter=nearest|filter=cubic",
      "|gradient-method=central|gradient-method=sobel",
      "|projection=parallel",
      "||pre-integration=1",
      "||smooth-labels=1",
      "|||||blend-mode=additive|blend-mode=maximum|blend-mode=average",
      "|||clip=plane|clip=!sphere|clip=prism|clip=!torus",
      "|||fog=linear|fog=exp2",
      "|mode=classified|mode=specular",
  };
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  GString *words = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(choices); i++) {
    g_auto(GStrv) list = g_strsplit(choices[i], "|", -1);
    const char *word = list[g_rand_int_range(random, 0, g_strv_length(list))];
    if (*word != '\0' &&
        !(g_str_has_prefix(word, "mode=") && strstr(words->str, "data=rgba") != NULL))
      g_string_append_printf(words, "%s ", word);
  }
  g_string_append_printf(words, "azimuth=%d ", g_rand_int_range(random, -180, 180));
  g_string_append_printf(words, "elevation=%d ", g_rand_int_range(random, -90, 90));
  g_string_append_printf(words, "step=%de-2 ", g_rand_int_range(random, 50, 250));
  g_string_append_printf(words, "zoom=%de-2", g_rand_int_range(random, 80, 250));
  return g_string_free(words, FALSE);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_autoptr(GPtrArray) owned = g_ptr_array_new_with_free_func(g_free);

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strconcat("/", cases[i].name, NULL);
    add_backend_tests(path, BACKEND_GL_ES, test_case, &cases[i]);
  }
  for (guint seed = 0; seed < RANDOM_CASES * (g_test_thorough() ? 20 : 1); seed++) {
    g_autofree char *path = g_strdup_printf("/random/%u", seed);
    Case *random = g_memdup2(&(Case){NULL, random_words(seed), CHOICES}, sizeof(Case));
    g_ptr_array_add(owned, random);
    g_ptr_array_add(owned, (char *)random->words);
    add_backend_tests(path, BACKEND_GL_ES, test_case, random);
  }

  int status = run_backend_tests();
  g_clear_object(&expected);
  return status;
}
