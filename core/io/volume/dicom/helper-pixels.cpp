/* Decodes all frames of a file. */
#include "helper.h"

#include <gdcmPixmapReader.h>
#include <gdcmSequenceOfFragments.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace
{

constexpr uint32_t SAMPLES = 0x00280002, PHOTOMETRIC = 0x00280004, ROWS = 0x00280010,
                   COLUMNS = 0x00280011, BITS_ALLOCATED = 0x00280100, BITS_STORED = 0x00280101,
                   HIGH_BIT = 0x00280102, ICON = 0x00880200, OVERLAYS = 0x60000000,
                   OVERLAYS_END = 0x61000000;

/* Shows GDCM no more than it needs to decode. It fails on many sound palettes, icons and overlays,
 * and on stored bits that do not start at the lowest, which the library shifts itself. */
class BareReader : public gdcm::PixmapReader
{
public:
  bool read_file()
  {
    return gdcm::Reader::Read(); // NOLINT(bugprone-parent-virtual-call)
  }

  bool read_image()
  {
    gdcm::DataSet &set = GetFile().GetDataSet();
    const gdcm::ByteValue *space = set.GetDataElement(gdcm::Tag(PHOTOMETRIC)).GetByteValue();
    uint32_t allocated = get_short(set, BITS_ALLOCATED, 0),
             stored =
                 std::max(get_short(set, BITS_STORED, allocated), get_short(set, HIGH_BIT, 0) + 1);

    GetPixmap().SetTransferSyntax(GetFile().GetHeader().GetDataSetTransferSyntax());
    if (space == nullptr)
      return ReadACRNEMAImage();
    if (std::string(space->GetPointer(), space->GetLength()).rfind("PALETTE", 0) == 0)
      replace(PHOTOMETRIC, gdcm::VR::CS, "MONOCHROME2 ", 12);
    if (allocated == 1)
      replace_short(BITS_ALLOCATED, allocated = stored = 8);
    replace_short(BITS_STORED, std::min(stored, allocated));
    replace_short(HIGH_BIT, std::min(stored, allocated) - 1);
    set.Remove(gdcm::Tag(ICON));

    auto &elements = set.GetDES();
    elements.erase(elements.lower_bound(gdcm::DataElement(gdcm::Tag(OVERLAYS))),
                   elements.lower_bound(gdcm::DataElement(gdcm::Tag(OVERLAYS_END))));
    return ReadImage(gdcm::MediaStorage::SecondaryCaptureImageStorage);
  }

private:
  void replace(uint32_t tag, gdcm::VR::VRType vr, const char *value, uint32_t length)
  {
    gdcm::DataElement element(gdcm::Tag(tag), 0, vr);

    element.SetByteValue(value, length);
    GetFile().GetDataSet().Replace(element);
  }

  void replace_short(uint32_t tag, uint16_t value)
  {
    replace(tag, gdcm::VR::US, reinterpret_cast<const char *>(&value), sizeof value);
  }
};

uint64_t
count_samples(const VlxDicomReply &reply)
{
  return uint64_t(reply.columns) * reply.rows * reply.frames * reply.samples;
}

void
interleave(const VlxDicomReply &reply, Bytes &pixels)
{
  size_t size = reply.sample_bytes, count = size_t(reply.columns) * reply.rows,
         frame_bytes = 3 * count * size;

  for (size_t frame = 0; frame < reply.frames; frame++) {
    char *start = pixels.data() + frame * frame_bytes;
    Bytes planes(start, start + frame_bytes);
    for (size_t i = 0; i < 3 * count; i++)
      memcpy(start + i * size, &planes[(i % 3 * count + i / 3) * size], size);
  }
}

void
convert_ybr(Bytes &pixels)
{
  for (size_t i = 0; i + 2 < pixels.size(); i += 3) {
    double y = uint8_t(pixels[i]), b = uint8_t(pixels[i + 1]) - 128.0,
           r = uint8_t(pixels[i + 2]) - 128.0;
    const double rgb[3] = {y + 1.402 * r, y - 0.344136 * b - 0.714136 * r, y + 1.772 * b};
    for (size_t c = 0; c < 3; c++)
      pixels[i + c] = char(std::lround(std::min(std::max(rgb[c], 0.0), 255.0)));
  }
}

bool
make_rgb(const gdcm::Pixmap &image, const VlxDicomReply &reply, Bytes &pixels)
{
  using Space = gdcm::PhotometricInterpretation;
  Space::PIType space = image.GetPhotometricInterpretation();

  if (reply.samples == 3 && image.GetPlanarConfiguration() == 1)
    interleave(reply, pixels);
  if ((space == Space::YBR_FULL || space == Space::YBR_FULL_422) && reply.sample_bytes == 1) {
    convert_ybr(pixels);
    return true;
  }
  /* JPEG 2000 undoes its own transforms. */
  return reply.samples == 1 || space == Space::RGB || space == Space::YBR_RCT ||
         space == Space::YBR_ICT;
}

uint32_t
decode(const gdcm::Pixmap &image, VlxDicomReply &reply, Bytes &out)
{
  const gdcm::ByteValue *plain = image.GetDataElement().GetByteValue();
  bool halved =
      image.GetPhotometricInterpretation() == gdcm::PhotometricInterpretation::YBR_FULL_422;
  uint64_t bits = count_samples(reply) * image.GetPixelFormat().GetBitsAllocated();

  if (plain != nullptr && plain->GetLength() < (halved ? bits / 12 : bits / 8))
    return VLX_DICOM_TRUNCATED;
  if (bits / 8 > UINT32_MAX)
    return VLX_DICOM_UNDECODABLE;
  out.resize(image.GetBufferLength());
  if (!image.GetBuffer(out.data()))
    return VLX_DICOM_UNDECODABLE;

  /* A codec may have corrected what the header says. */
  reply.sample_bytes = image.GetPixelFormat().GetPixelSize() / reply.samples;
  if (image.GetColumns() != reply.columns || image.GetRows() != reply.rows ||
      out.size() < count_samples(reply) * reply.sample_bytes)
    return VLX_DICOM_DAMAGED;
  out.resize(count_samples(reply) * reply.sample_bytes);
  return make_rgb(image, reply, out) ? VLX_DICOM_OK : VLX_DICOM_UNDECODABLE;
}

/* GDCM decodes no floats, and they are never compressed. */
uint32_t
copy_floats(const gdcm::ByteValue &value, const VlxDicomReply &reply, Bytes &out)
{
  uint64_t size = count_samples(reply) * reply.sample_bytes;

  if (value.GetLength() < size)
    return VLX_DICOM_TRUNCATED;
  out.assign(value.GetPointer(), value.GetPointer() + size);
  return VLX_DICOM_OK;
}

/* Appends a frame of @count pixels that have a byte each, as bits. */
void
pack_bits(const char *pixels, size_t count, Bytes &out)
{
  size_t start = out.size();

  out.resize(start + (count + 7) / 8);
  for (size_t i = 0; i < count; i++)
    out[start + i / 8] = char(out[start + i / 8] | (pixels[i] != 0) << i % 8);
}

/* A frame of single bits starts where the last one ended, within a byte if need be. Some writers
 * start each on a new byte instead, which shows in the length. */
uint32_t
align_bits(const gdcm::ByteValue &value, const VlxDicomReply &reply, Bytes &out)
{
  const auto *in = reinterpret_cast<const uint8_t *>(value.GetPointer());
  uint64_t count = uint64_t(reply.columns) * reply.rows, bytes = (count + 7) / 8,
           packed = (count * reply.frames + 7) / 8, length = value.GetLength();
  uint64_t stride =
      length > packed + packed % 2 && length >= bytes * reply.frames ? 8 * bytes : count;

  if (length < packed)
    return VLX_DICOM_TRUNCATED;
  out.resize(bytes * reply.frames);
  for (uint64_t frame = 0; frame < reply.frames; frame++) {
    uint64_t first = frame * stride / 8, shift = frame * stride % 8;
    for (uint64_t i = 0, at = first; i < bytes; i++, at++)
      out[frame * bytes + i] = char((in[at] | (at + 1 < length ? in[at + 1] << 8 : 0)) >> shift);
  }
  return VLX_DICOM_OK;
}

/* The one segment of an RLE frame (PS3.5 annex G), up to @most bytes. */
Bytes
expand_runs(const gdcm::ByteValue &fragment, size_t most)
{
  constexpr size_t HEADER = 64;
  const char *in = fragment.GetPointer();
  size_t size = fragment.GetLength();
  Bytes out;

  for (size_t at = HEADER; at + 1 < size && out.size() < most;) {
    size_t code = uint8_t(in[at++]);
    if (code < 128) {
      size_t length = std::min(code + 1, size - at);
      out.insert(out.end(), in + at, in + at + length);
      at += length;
    } else if (code > 128) {
      out.insert(out.end(), 257 - code, in[at++]);
    }
  }
  return out;
}

/* GDCM has no RLE for single bits. The runs are of packed bytes, or from some writers of pixels. */
uint32_t
decode_rle_bits(const gdcm::SequenceOfFragments &fragments, const VlxDicomReply &reply, Bytes &out)
{
  size_t count = size_t(reply.columns) * reply.rows, bytes = (count + 7) / 8;

  if (fragments.GetNumberOfFragments() < reply.frames)
    return VLX_DICOM_TRUNCATED;
  for (size_t frame = 0; frame < reply.frames; frame++) {
    const gdcm::ByteValue *fragment = fragments.GetFragment(frame).GetByteValue();
    Bytes plain = fragment != nullptr ? expand_runs(*fragment, count) : Bytes();
    if (plain.size() < bytes)
      return VLX_DICOM_TRUNCATED;
    if (plain.size() >= count)
      pack_bits(plain.data(), count, out);
    else
      out.insert(out.end(), plain.data(), plain.data() + bytes);
  }
  return VLX_DICOM_OK;
}

uint32_t
read_bits(BareReader &reader, VlxDicomReply &reply, Bytes &out)
{
  const gdcm::File &file = reader.GetFile();
  const gdcm::DataElement &element = file.GetDataSet().GetDataElement(gdcm::Tag(PIXELS));
  size_t count = size_t(reply.columns) * reply.rows;
  Bytes pixels;

  if (element.GetByteValue() != nullptr)
    return align_bits(*element.GetByteValue(), reply, out);
  if (element.GetSequenceOfFragments() != nullptr &&
      file.GetHeader().GetDataSetTransferSyntax() == gdcm::TransferSyntax::RLELossless)
    return decode_rle_bits(*element.GetSequenceOfFragments(), reply, out);

  uint32_t status =
      reader.read_image() ? decode(reader.GetPixmap(), reply, pixels) : uint32_t(VLX_DICOM_DAMAGED);
  for (size_t frame = 0; status == VLX_DICOM_OK && frame < reply.frames; frame++)
    pack_bits(&pixels[frame * count], count, out);
  reply.sample_bytes = 0;
  return status;
}

} // namespace

uint32_t
read_pixels(std::istream &stream, const WatchedFile &file, VlxDicomReply &reply, Bytes &out)
{
  BareReader reader;
  gdcm::Attribute<0x0028, 0x0008> frames = {1};

  reader.SetStream(stream);
  bool whole = reader.read_file();
  limit_memory(RLIM_INFINITY);
  const gdcm::DataSet &set = reader.GetFile().GetDataSet();
  /* Deflated files are read in blocks, and the library checks them itself. */
  if (file.ran_short && !reader.GetFile().GetHeader().GetDataSetTransferSyntax().IsEncoded())
    return VLX_DICOM_TRUNCATED;

  frames.SetFromDataSet(set);
  reply.rows = get_short(set, ROWS, 0);
  reply.columns = get_short(set, COLUMNS, 0);
  reply.samples = std::max(get_short(set, SAMPLES, 1), 1U);
  reply.frames = std::max(frames.GetValue(), 1);
  try {
    for (uint32_t tag : {FLOAT_PIXELS, DOUBLE_PIXELS})
      if (const gdcm::ByteValue *value = set.GetDataElement(gdcm::Tag(tag)).GetByteValue()) {
        reply.sample_bytes = tag == FLOAT_PIXELS ? 4 : 8;
        return copy_floats(*value, reply, out);
      }
    if (set.GetDataElement(gdcm::Tag(PIXELS)).IsEmpty())
      return VLX_DICOM_TRUNCATED;
    if (get_short(set, BITS_ALLOCATED, 0) == 1)
      return read_bits(reader, reply, out);
    return whole && reader.read_image() ? decode(reader.GetPixmap(), reply, out)
                                        : uint32_t(VLX_DICOM_DAMAGED);
  } catch (const std::bad_alloc &) {
    return VLX_DICOM_NO_MEMORY;
  }
}
