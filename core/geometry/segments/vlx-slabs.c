#include "geometry/segments/vlx-contours-private.h"

#define NEIGHBOURS 1.5 /* times the usual distance, up to which no plane is missing */
#define REGULAR 3      /* so many equal gaps in a row are a spacing of their own, however wide */
#define EQUAL 0.05

static double
gap_after(const VlxSlab *slabs, gsize index)
{
  return slabs[index + 1].height - slabs[index].height;
}

static gboolean
meets_next(const VlxSlab *slabs, gsize count, gsize index, double usual)
{
  const double gap = gap_after(slabs, index);
  gsize first = index, last = index;

  while (first > 0 && index - first < REGULAR &&
         fabs(gap_after(slabs, first - 1) - gap) < EQUAL * gap)
    first--;
  while (last + 2 < count && last - index < REGULAR &&
         fabs(gap_after(slabs, last + 1) - gap) < EQUAL * gap)
    last++;
  return gap <= NEIGHBOURS * usual || last - first + 1 >= REGULAR;
}

void
vlx_slabs_widen(VlxSlab *slabs, gsize count, double usual)
{
  for (gsize i = 0; i < count; i++) {
    gboolean meets_below = i > 0 && meets_next(slabs, count, i - 1, usual);
    gboolean meets_above = i + 1 < count && meets_next(slabs, count, i, usual);
    double thickness = meets_above   ? gap_after(slabs, i)
                       : meets_below ? gap_after(slabs, i - 1)
                                     : usual;
    double below = i > 0 ? gap_after(slabs, i - 1) : thickness;
    double above = i + 1 < count ? gap_after(slabs, i) : thickness;

    slabs[i].below = slabs[i].height - (meets_below ? below : MIN(below, thickness)) / 2;
    slabs[i].above = slabs[i].height + (meets_above ? above : MIN(above, thickness)) / 2;
  }
}
