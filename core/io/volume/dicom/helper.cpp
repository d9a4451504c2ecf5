/* Decodes DICOM with GDCM, in a process of its own: GDCM aborts, or worse, on many damaged files.
 * It knows nothing of series or geometry. See vlx-dicom-protocol.h. */
#include "vlx-dicom-protocol.h"

#include <gdcmAttribute.h>
#include <gdcmPixmapReader.h>
#include <gdcmSequenceOfItems.h>
#include <gdcmTrace.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <iostream>
#include <set>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <vector>

namespace
{

using Bytes = std::vector<char>;
using Tags = std::set<gdcm::Tag>;

constexpr uint32_t FLOAT_PIXELS = 0x7fe00008, DOUBLE_PIXELS = 0x7fe00009, PIXELS = 0x7fe00010;

/* While a file is parsed: one damaged length would otherwise have GDCM allocate and clear 4 GB. */
void
limit_memory(rlim_t bytes)
{
#ifdef VLX_SANITIZED
  (void)bytes; /* the sanitizers reserve terabytes */
#else
  struct rlimit limit = {};

  getrlimit(RLIMIT_DATA, &limit);
  limit.rlim_cur = std::min(bytes, limit.rlim_max);
  setrlimit(RLIMIT_DATA, &limit);
#endif
}

/* GDCM fills in what a file lacks with zeros, and says nothing. */
class WatchedFile : public std::filebuf
{
public:
  bool ran_short = false;

protected:
  std::streamsize xsgetn(char *out, std::streamsize count) override
  {
    std::streamsize got = std::filebuf::xsgetn(out, count);
    /* Looking for one more tag is how every file ends. */
    ran_short = ran_short || (got < count && count > 8);
    return got;
  }
};

void
append_wanted(Bytes &out, const gdcm::DataSet &set, const Tags &wanted, uint32_t frame)
{
  for (const gdcm::DataElement &element : set.GetDES()) {
    if (wanted.count(element.GetTag()) == 0)
      continue;
    const gdcm::ByteValue *value = element.GetByteValue();
    VlxDicomRecord record = {frame, element.GetTag().GetElementTag(),
                             value != nullptr ? uint32_t(value->GetLength()) : 0};
    const char *start = reinterpret_cast<const char *>(&record);
    out.insert(out.end(), start, start + sizeof record);
    if (record.length > 0)
      out.insert(out.end(), value->GetPointer(), value->GetPointer() + record.length);
  }
}

template <typename Visit>
void
for_each_item(const gdcm::DataElement &element, size_t most, Visit visit)
{
  gdcm::SmartPointer<gdcm::SequenceOfItems> items =
      element.IsEmpty() ? nullptr : element.GetValueAsSQ();

  for (size_t i = 1; items && i <= std::min(items->GetNumberOfItems(), most); i++)
    visit(items->GetItem(i).GetNestedDataSet(), i);
}

/* Private groups are left out: some makers repeat the position and the rescale there, differently.
 */
void
append_groups(Bytes &out, const gdcm::DataSet &groups, const Tags &wanted, uint32_t frame)
{
  for (const gdcm::DataElement &group : groups.GetDES())
    if (group.GetTag().IsPublic() && group.GetTag().GetElement() != 0)
      for_each_item(group, 1, [&](const gdcm::DataSet &set, size_t) {
        append_wanted(out, set, wanted, frame);
      });
}

/* A later record of a tag overrides an earlier one. */
void
read_header(std::istream &stream, const Tags &wanted, VlxDicomReply &reply, Bytes &out)
{
  gdcm::Reader reader;

  reader.SetStream(stream);
  if (!reader.ReadUpToTag(gdcm::Tag(PIXELS),
                          {gdcm::Tag(FLOAT_PIXELS), gdcm::Tag(DOUBLE_PIXELS), gdcm::Tag(PIXELS)}))
    reply.status = VLX_DICOM_DAMAGED;
  reply.header_end = std::max<std::streamoff>(stream.tellg(), 0);

  const gdcm::DataSet &set = reader.GetFile().GetDataSet();
  auto find = [&](uint16_t group, uint16_t element) {
    return set.GetDataElement(gdcm::Tag(group, element));
  };
  for_each_item(find(0x0054, 0x0022), 1, [&](const gdcm::DataSet &detector, size_t) {
    append_wanted(out, detector, wanted, 0);
  });
  append_wanted(out, reader.GetFile().GetHeader(), wanted, 0);
  append_wanted(out, set, wanted, 0);
  for_each_item(find(0x5200, 0x9229), 1, [&](const gdcm::DataSet &shared, size_t) {
    append_groups(out, shared, wanted, 0);
  });
  for_each_item(find(0x5200, 0x9230), SIZE_MAX, [&](const gdcm::DataSet &own, size_t frame) {
    append_groups(out, own, wanted, frame);
  });
}

template <uint16_t Group, uint16_t Element>
uint32_t
get_number(const gdcm::DataSet &set, uint16_t initial)
{
  gdcm::Attribute<Group, Element> attribute = {initial};

  attribute.SetFromDataSet(set);
  return attribute.GetValue();
}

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
make_rgb(const gdcm::Pixmap &image, VlxDicomReply &reply, Bytes &pixels)
{
  using Space = gdcm::PhotometricInterpretation;
  Space::PIType space = image.GetPhotometricInterpretation();

  if (space == Space::PALETTE_COLOR) {
    Bytes indices(3 * pixels.size());
    indices.swap(pixels);
    reply.samples = 3;
    return image.GetLUT().Decode(pixels.data(), pixels.size(), indices.data(), indices.size());
  }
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

/* Floats and single bits, which GDCM does not decode, and which are never compressed. */
uint32_t
unpack(const gdcm::ByteValue &value, bool bits, const VlxDicomReply &reply, Bytes &out)
{
  uint64_t count = count_samples(reply);
  const char *in = value.GetPointer();

  if (value.GetLength() < (bits ? (count + 7) / 8 : count * reply.sample_bytes))
    return VLX_DICOM_TRUNCATED;
  out.resize(count * reply.sample_bytes);
  for (size_t i = 0; i < out.size(); i++)
    out[i] = bits ? char(in[i / 8] >> i % 8 & 1) : in[i];
  return VLX_DICOM_OK;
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

uint32_t
read_pixels(std::istream &stream, const WatchedFile &file, VlxDicomReply &reply, Bytes &out)
{
  gdcm::PixmapReader reader;

  reader.SetStream(stream);
  bool is_image = reader.Read();
  limit_memory(RLIM_INFINITY);
  const gdcm::DataSet &set = reader.GetFile().GetDataSet();
  /* Deflated files are read in blocks, and the library checks them itself. */
  if (file.ran_short && !reader.GetFile().GetHeader().GetDataSetTransferSyntax().IsEncoded())
    return VLX_DICOM_TRUNCATED;

  reply.rows = get_number<0x0028, 0x0010>(set, 0);
  reply.columns = get_number<0x0028, 0x0011>(set, 0);
  reply.samples = std::max(get_number<0x0028, 0x0002>(set, 1), 1U);
  reply.frames = std::max(get_number<0x0028, 0x0008>(set, 1), 1U);
  for (uint32_t tag : {FLOAT_PIXELS, DOUBLE_PIXELS, PIXELS}) {
    const gdcm::ByteValue *value = set.GetDataElement(gdcm::Tag(tag)).GetByteValue();
    reply.sample_bytes = tag == FLOAT_PIXELS ? 4 : tag == DOUBLE_PIXELS ? 8 : 1;
    if (value != nullptr && (tag != PIXELS || get_number<0x0028, 0x0100>(set, 0) == 1))
      return unpack(*value, tag == PIXELS, reply, out);
  }
  if (!set.FindDataElement(gdcm::Tag(PIXELS)))
    return VLX_DICOM_TRUNCATED;
  try {
    return is_image ? decode(reader.GetPixmap(), reply, out) : uint32_t(VLX_DICOM_DAMAGED);
  } catch (const std::bad_alloc &) {
    return VLX_DICOM_NO_MEMORY;
  }
}

VlxDicomReply
answer(const std::string &request, const Tags &wanted, Bytes &out)
{
  VlxDicomReply reply = {};
  WatchedFile file;
  std::istream stream(&file);
  struct stat status = {};

  stat(request.c_str() + 1, &status);
  /* A header takes many times its size in memory. */
  limit_memory((rlim_t(256) << 20) + rlim_t(status.st_size) * 64);
  try {
    if (file.open(request.substr(1), std::ios::in | std::ios::binary) == nullptr)
      reply.status = VLX_DICOM_DAMAGED;
    else if (request[0] == VLX_DICOM_ASK_HEADER)
      read_header(stream, wanted, reply, out);
    else
      reply.status = read_pixels(stream, file, reply, out);
  } catch (...) {
    reply.status = VLX_DICOM_DAMAGED;
  }
  reply.length =
      reply.status == VLX_DICOM_OK || request[0] == VLX_DICOM_ASK_HEADER ? out.size() : 0;
  return reply;
}

int
serve(int argc, char **argv)
{
  Tags wanted;

  for (int i = 1; i < argc; i++)
    wanted.insert(gdcm::Tag(strtoul(argv[i], nullptr, 16)));

  /* Some of the codecs print. */
  FILE *replies = fdopen(dup(STDOUT_FILENO), "wb");
  if (replies == nullptr || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
    return 1;
  for (std::string request; std::getline(std::cin, request, '\0') && !request.empty();) {
    Bytes out;
    VlxDicomReply reply = answer(request, wanted, out);
    if (fwrite(&reply, sizeof reply, 1, replies) != 1 ||
        (reply.length > 0 && fwrite(out.data(), reply.length, 1, replies) != 1) ||
        fflush(replies) != 0)
      return 1;
  }
  return 0;
}

} // namespace

int
main(int argc, char **argv)
{
  /* A core dump would put a patient's data on the disk. */
  const struct rlimit none = {0, 0};
  setrlimit(RLIMIT_CORE, &none);

  try {
    gdcm::Trace::WarningOff();
    gdcm::Trace::ErrorOff();
    return serve(argc, argv);
  } catch (...) {
    return 1;
  }
}
