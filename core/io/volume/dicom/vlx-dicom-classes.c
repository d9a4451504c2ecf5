/* The names of SOP classes and transfer syntaxes (PS3.6 annex A), so that what cannot be read is
 * refused as what it is. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include <glib/gi18n-lib.h>

#define STORAGE "1.2.840.10008.5.1.4.1.1."
#define SYNTAX "1.2.840.10008.1.2"

/* A UID stands for those below it too, and the first that fits counts. */
static const struct {
  const char *uid, *name;
  VlxDicomKind kind;
} classes[] = {
    {STORAGE "2", "CT Image"},
    {STORAGE "4.2", "MR Spectroscopy", VLX_DICOM_OTHER},
    {STORAGE "4", "MR Image"},
    {STORAGE "128", "PET Image"},
    {STORAGE "130", "PET Image"},
    {STORAGE "1.2", "Mammography Image"},
    {STORAGE "1", "X-Ray Image"},
    {STORAGE "3", "Ultrasound Image"},
    {STORAGE "6", "Ultrasound Image"},
    {STORAGE "7", "Secondary Capture Image"},
    {STORAGE "9.1", "ECG Waveform", VLX_DICOM_OTHER},
    {STORAGE "9.4", "Audio Waveform", VLX_DICOM_OTHER},
    {STORAGE "9.100", "Waveform Presentation State", VLX_DICOM_OTHER},
    {STORAGE "9", "Waveform", VLX_DICOM_OTHER},
    {STORAGE "11", "Presentation State", VLX_DICOM_OTHER},
    {STORAGE "12", "X-Ray Angiographic or Fluoroscopic Image"},
    {STORAGE "13", "X-Ray 3D Image"},
    {STORAGE "20", "Nuclear Medicine Image"},
    {STORAGE "30", "Parametric Map"},
    {STORAGE "66.1", "Spatial Registration", VLX_DICOM_OTHER},
    {STORAGE "66.2", "Spatial Fiducials", VLX_DICOM_OTHER},
    {STORAGE "66.3", "Deformable Spatial Registration", VLX_DICOM_OTHER},
    {STORAGE "66.4", "Segmentation", VLX_DICOM_SEGMENTATION},
    {STORAGE "66.5", "Surface Segmentation", VLX_DICOM_OTHER},
    {STORAGE "66.6", "Tractography Results", VLX_DICOM_OTHER},
    {STORAGE "66.7", "Label Map Segmentation", VLX_DICOM_SEGMENTATION},
    {STORAGE "66.8", "Height Map Segmentation", VLX_DICOM_OTHER},
    {STORAGE "66", "Raw Data", VLX_DICOM_OTHER},
    {STORAGE "67", "Real World Value Mapping", VLX_DICOM_OTHER},
    {STORAGE "68", "Surface Scan", VLX_DICOM_OTHER},
    {STORAGE "77.1.5.3", "Stereometric Relationship", VLX_DICOM_OTHER},
    {STORAGE "77.1.6", "Whole Slide Microscopy Image"},
    {STORAGE "77", "Visible Light Image"},
    {STORAGE "78", "Ophthalmic Measurements", VLX_DICOM_OTHER},
    {STORAGE "79", "Ophthalmic Report", VLX_DICOM_OTHER},
    {STORAGE "80", "Visual Field Measurements", VLX_DICOM_OTHER},
    {STORAGE "88.59", "Key Object Selection", VLX_DICOM_OTHER},
    {STORAGE "88.67", "Radiation Dose Structured Report", VLX_DICOM_OTHER},
    {STORAGE "88", "Structured Report", VLX_DICOM_OTHER},
    {STORAGE "90", "Content Assessment Results", VLX_DICOM_OTHER},
    {STORAGE "91", "Microscopy Annotations", VLX_DICOM_OTHER},
    {STORAGE "104.1", "Encapsulated PDF", VLX_DICOM_OTHER},
    {STORAGE "104.2", "Encapsulated CDA Document", VLX_DICOM_OTHER},
    {STORAGE "104.3", "Encapsulated STL", VLX_DICOM_OTHER},
    {STORAGE "104.4", "Encapsulated OBJ", VLX_DICOM_OTHER},
    {STORAGE "104", "Encapsulated Document", VLX_DICOM_OTHER},
    {STORAGE "129", "PET Curve", VLX_DICOM_OTHER},
    {STORAGE "131", "Structured Display", VLX_DICOM_OTHER},
    {STORAGE "200", "Procedure Protocol", VLX_DICOM_OTHER},
    {STORAGE "481.1", "RT Image"},
    {STORAGE "481.2", "RT Dose", VLX_DICOM_DOSE},
    {STORAGE "481.3", "RT Structure Set", VLX_DICOM_STRUCTURES},
    {STORAGE "481.4", "RT Beams Treatment Record", VLX_DICOM_OTHER},
    {STORAGE "481.5", "RT Plan", VLX_DICOM_OTHER},
    {STORAGE "481.6", "RT Brachy Treatment Record", VLX_DICOM_OTHER},
    {STORAGE "481.7", "RT Treatment Summary Record", VLX_DICOM_OTHER},
    {STORAGE "481.8", "RT Ion Plan", VLX_DICOM_OTHER},
    {STORAGE "481.9", "RT Ion Beams Treatment Record", VLX_DICOM_OTHER},
    {STORAGE "481.23", "RT Image"},
    {STORAGE "481.24", "RT Image"},
    {STORAGE "481", "Radiotherapy Prescription or Record", VLX_DICOM_OTHER},
    {"1.2.840.10008.1.3.10", "Media Directory (DICOMDIR)", VLX_DICOM_OTHER},
    {"1.2.840.10008.5.1.4.34", "RT Delivery Instruction", VLX_DICOM_OTHER},
    {"1.2.840.10008.5.1.4.38.1", "Hanging Protocol", VLX_DICOM_OTHER},
    {"1.2.840.10008.5.1.4.39.1", "Color Palette", VLX_DICOM_OTHER},
    {"1.3.12.2.1107.5.9.1", "Siemens Private Non-Image Data", VLX_DICOM_OTHER},
    {"1.3.46.670589.11.0.0.12.1", "Philips Private MR Spectrum", VLX_DICOM_OTHER},
    {"1.3.46.670589.11.0.0.12.2", "Philips Private MR Series Data", VLX_DICOM_OTHER},
    {"1.3.46.670589.11.0.0.12.4", "Philips Private MR Exam Card", VLX_DICOM_OTHER},
};

/* Runs of the numbers that follow 1.2.840.10008.1.2.4. No name: GDCM decodes it. */
static const struct {
  guint first, last;
  const char *name;
} codecs[] = {
    {50, 53},
    {55, 55},
    {57, 57},
    {70, 70},
    {80, 81},
    {90, 93},
    {54, 66, N_("a retired JPEG process")},
    {94, 95, N_("JPIP, which leaves them on a server")},
    {100, 101, N_("MPEG-2 video")},
    {102, 106, N_("MPEG-4 (H.264) video")},
    {107, 108, N_("HEVC (H.265) video")},
    {110, 112, N_("JPEG XL")},
    {201, 203, N_("High-Throughput JPEG 2000 (HTJ2K)")},
    {204, 205, N_("JPIP with HTJ2K, which leaves them on a server")},
};

static const struct {
  const char *uid, *name;
} other_syntaxes[] = {
    {""},
    {SYNTAX},
    {SYNTAX ".1"},
    {SYNTAX ".1.99"},
    {SYNTAX ".2"},
    {SYNTAX ".5"},
    {"1.2.840.113619.5.2"},     /* GE's big-endian pixels */
    {"1.2.840.10008.1.20"},     /* Papyrus */
    {"1.3.46.670589.33.1.4.1"}, /* Philips' CT */
    {SYNTAX ".1.98", N_("encapsulated uncompressed frames")},
    {SYNTAX ".8.1", N_("deflated frames")},
};

const char *
vlx_dicom_name_class(const char *sop_class, VlxDicomKind *kind)
{
  for (gsize i = 0; i < G_N_ELEMENTS(classes); i++)
    if (g_str_has_prefix(sop_class, classes[i].uid) &&
        !g_ascii_isdigit(sop_class[strlen(classes[i].uid)])) {
      *kind = classes[i].kind;
      return classes[i].name;
    }
  return NULL;
}

static gboolean
refuse_if_named(const char *name, GError **error)
{
  return name == NULL ||
         vlx_fail(error, UNSUPPORTED, _("The pixels are stored as %s, and that is not supported"),
                  _(name));
}

gboolean
vlx_dicom_check_syntax(const char *syntax, GError **error)
{
  guint64 codec = g_str_has_prefix(syntax, SYNTAX ".4.")
                      ? g_ascii_strtoull(syntax + strlen(SYNTAX ".4."), NULL, 10)
                      : 0;

  for (gsize i = 0; i < G_N_ELEMENTS(codecs); i++)
    if (codec >= codecs[i].first && codec <= codecs[i].last)
      return refuse_if_named(codecs[i].name, error);
  for (gsize i = 0; i < G_N_ELEMENTS(other_syntaxes); i++)
    if (g_str_equal(syntax, other_syntaxes[i].uid))
      return refuse_if_named(other_syntaxes[i].name, error);
  return vlx_fail(error, UNSUPPORTED, _("The DICOM transfer syntax %s is not supported"), syntax);
}
