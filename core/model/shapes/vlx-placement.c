#include "model/shapes/vlx-placement-private.h"

#include "model/vlx-property-private.h"

void
vlx_install_position(GObjectClass *klass, gsize offset)
{
  const char *names[] = {"position-x", "position-y", "position-z"};
  const char *nicks[] = {"Position x", "Position y", "Position z"};

  for (int i = 0; i < 3; i++)
    vlx_install_double(klass, offset + i * sizeof(double), names[i], nicks[i],
                       "Where it is, in world mm", -VLX_FAR, VLX_FAR, 0);
}

void
vlx_install_placement(GObjectClass *klass, gsize offset)
{
  const char *names[] = {"up-x", "up-y", "up-z"}, *nicks[] = {"Up x", "Up y", "Up z"};
  const char *pivots[] = {"pivot-x", "pivot-y", "pivot-z"};
  const char *pivot_nicks[] = {"Pivot x", "Pivot y", "Pivot z"};

  vlx_install_position(klass, offset + offsetof(VlxPlacement, position));
  for (int i = 0; i < 3; i++)
    vlx_install_double(klass, offset + offsetof(VlxPlacement, up) + i * sizeof(double), names[i],
                       nicks[i], "The direction that its own z axis is turned to", -VLX_FAR,
                       VLX_FAR, i == 2);
  vlx_install_double(klass, offset + offsetof(VlxPlacement, twist), "twist", "Twist",
                     "Degrees that it is turned anticlockwise about the up vector", -VLX_FAR,
                     VLX_FAR, 0);
  for (int i = 0; i < 3; i++)
    vlx_install_double(klass, offset + offsetof(VlxPlacement, pivot) + i * sizeof(double),
                       pivots[i], pivot_nicks[i], "Its own point that lies at the position, in mm",
                       -VLX_FAR, VLX_FAR, 0);
  vlx_install_double(klass, offset + offsetof(VlxPlacement, scale), "scale", "Scale",
                     "A factor on its size", 1e-4, 1e4, 1);
}

void
vlx_move_pivot(gpointer object, const VlxPlacement *self, VlxVec3 pivot)
{
  VlxAffine matrix = vlx_placement_matrix(self);
  VlxVec3 at = vlx_affine_point(&matrix, pivot);

  vlx_set_doubles(object,
                  (const char *[]){"pivot-x", "pivot-y", "pivot-z", "position-x", "position-y",
                                   "position-z", NULL},
                  (double[]){pivot.x, pivot.y, pivot.z, at.x, at.y, at.z});
}

void
vlx_set_position(gpointer object, double x, double y, double z)
{
  vlx_set_doubles(object, (const char *[]){"position-x", "position-y", "position-z", NULL},
                  (double[]){x, y, z});
}

void
vlx_set_up(gpointer object, double x, double y, double z)
{
  vlx_set_doubles(object, (const char *[]){"up-x", "up-y", "up-z", NULL}, (double[]){x, y, z});
}

VlxAffine
vlx_placement_matrix(const VlxPlacement *self)
{
  const VlxVec3 z = {{0, 0, 1}};
  VlxVec3 axes[] = {{{1, 0, 0}}, {{0, 1, 0}}, z}, hinge = vlx_vec3_cross(z, self->up);
  double sine = vlx_vec3_length(hinge);
  double tilt = sine > 0 || self->up.z < 0 ? VLX_DEGREES(atan2(sine, self->up.z)) : 0;

  if (sine == 0)
    hinge = axes[0];

  VlxVec3 origin = self->position;
  for (int i = 0; i < 3; i++) {
    axes[i] = vlx_vec3_rotate(vlx_vec3_rotate(axes[i], z, self->twist), hinge, tilt);
    axes[i] = vlx_vec3_scale(axes[i], self->scale);
    origin = vlx_vec3_along(origin, axes[i], -self->pivot.v[i]);
  }
  return vlx_affine_from_columns(axes[0], axes[1], axes[2], origin);
}
