/* Turns the attributes of a file into records. */
#include "helper.h"

#include <gdcmDicts.h>
#include <gdcmExplicitDataElement.h>
#include <gdcmGlobal.h>
#include <gdcmReader.h>
#include <gdcmSequenceOfItems.h>
#include <gdcmSwapper.h>

#include <algorithm>
#include <cstring>

namespace
{

constexpr uint32_t TRANSFER_SYNTAX = 0x00020010, PIXEL_REPRESENTATION = 0x00280103;

class RecordWriter
{
public:
  RecordWriter(Bytes &records, const Tags *tags, const gdcm::DataSet &root)
      : out(records), wanted(tags), is_signed(get_short(root, PIXEL_REPRESENTATION, 0) == 1)
  {
  }

  void write(uint32_t tag, uint16_t depth, const char *vr, const char *value, uint32_t length)
  {
    VlxDicomRecord record = {tag, length, depth, {vr[0], vr[1]}};
    const char *start = reinterpret_cast<const char *>(&record);

    out.insert(out.end(), start, start + sizeof record);
    out.insert(out.end(), value, value + length);
  }

  void write_set(const gdcm::DataSet &set, uint16_t depth) // NOLINT(misc-no-recursion)
  {
    for (const gdcm::DataElement &element : set.GetDES()) {
      if (!is_wanted(element.GetTag()))
        continue;
      const gdcm::ByteValue *value = element.GetByteValue();
      const char *vr = find_vr(set, element);
      bool is_sequence = strcmp(vr, "SQ") == 0, has_value = value != nullptr && !is_sequence;
      write(element.GetTag().GetElementTag(), depth, vr, has_value ? value->GetPointer() : nullptr,
            has_value ? uint32_t(value->GetLength()) : 0);

      gdcm::SmartPointer<gdcm::SequenceOfItems> items =
          is_sequence && depth < VLX_DICOM_MAX_DEPTH ? get_items(element) : nullptr;
      for (size_t i = 1; items && i <= items->GetNumberOfItems(); i++) {
        write(VLX_DICOM_ITEM, depth + 1, "SQ", nullptr, 0);
        write_set(items->GetItem(i).GetNestedDataSet(), depth + 1);
      }
    }
  }

private:
  Bytes &out;
  const Tags *wanted;
  bool is_signed;

  bool is_wanted(const gdcm::Tag &tag) const
  {
    uint32_t number = tag.GetElementTag();

    if (wanted == nullptr)
      return true;
    if (tag.IsPublic())
      return wanted->count(number) > 0;
    if (!tag.IsPrivateCreator())
      return wanted->count((number & 0xffff00ff) | 0x1000) > 0;

    auto next = wanted->lower_bound(number);
    return next != wanted->end() && *next >> 16 == tag.GetGroup();
  }

  const char *find_vr(const gdcm::DataSet &set, const gdcm::DataElement &element) const
  {
    const gdcm::Tag &tag = element.GetTag();
    gdcm::VR::VRType vr = element.GetVR();

    if (!element.IsEmpty() && element.GetByteValue() == nullptr)
      return element.GetSequenceOfFragments() == nullptr ? "SQ" : "OB";
    if (vr == gdcm::VR::INVALID || vr == gdcm::VR::UN) {
      bool has_creator = tag.IsPrivate() && tag.GetElement() >= 0x1000;
      std::string creator = has_creator ? set.GetPrivateCreator(tag) : "";
      vr = gdcm::Global::GetInstance()
               .GetDicts()
               .GetDictEntry(tag, creator.empty() ? nullptr : creator.c_str())
               .GetVR();
      /* Opening what only a dictionary of private tags calls a sequence is not worth the risk. */
      if (vr == gdcm::VR::INVALID || (vr == gdcm::VR::SQ && tag.IsPrivate()))
        return "UN";
    }
    if (vr == gdcm::VR::US_SS)
      return is_signed ? "SS" : "US";
    return gdcm::VR(vr).IsDual() ? "OW" : gdcm::VR::GetVRString(vr);
  }

  static gdcm::SmartPointer<gdcm::SequenceOfItems> get_items(const gdcm::DataElement &element)
  {
    return element.IsEmpty() ? nullptr : element.GetValueAsSQ();
  }
};

/* Reads the file meta information, and returns its transfer syntax; "" if there is none. */
std::string
read_syntax(std::istream &stream)
{
  std::string syntax;
  unsigned char head[12];

  if (!stream.seekg(128).read(reinterpret_cast<char *>(head), 4) || memcmp(head, "DICM", 4) != 0)
    return "";
  for (;;) {
    if (!stream.read(reinterpret_cast<char *>(head), 8))
      return "";
    if (head[0] != 2 || head[1] != 0)
      break;
    uint32_t length = head[6] | head[7] << 8;
    if (length == 0 && (memcmp(head + 4, "OB", 2) == 0 || memcmp(head + 4, "UN", 2) == 0) &&
        stream.read(reinterpret_cast<char *>(head + 8), 4))
      length = head[8] | head[9] << 8 | head[10] << 16 | uint32_t(head[11]) << 24;
    if (head[2] == (TRANSFER_SYNTAX & 0xff) && head[3] == 0 && length <= 64) {
      char text[65] = {};
      stream.read(text, length);
      syntax = std::string(text, strspn(text, "0123456789."));
    } else {
      stream.ignore(length);
    }
  }
  stream.seekg(-8, std::ios::cur);
  return syntax;
}

} // namespace

void
read_header(std::istream &stream, const Tags *wanted, VlxDicomReply &reply, Bytes &out)
{
  const std::set<gdcm::Tag> pixels = {gdcm::Tag(FLOAT_PIXELS), gdcm::Tag(DOUBLE_PIXELS),
                                      gdcm::Tag(PIXELS)};
  std::string syntax = read_syntax(stream);

  /* GDCM reads nothing in a syntax that is newer than itself. The header is then plain enough, and
   * tells what the file is. */
  if (!syntax.empty() &&
      gdcm::TransferSyntax::GetTSType(syntax.c_str()) == gdcm::TransferSyntax::TS_END) {
    gdcm::DataSet set;
    try {
      set.ReadUpToTag<gdcm::ExplicitDataElement, gdcm::SwapperNoOp>(stream, gdcm::Tag(PIXELS),
                                                                    pixels);
    } catch (const std::exception &) {
      reply.status = VLX_DICOM_DAMAGED;
    }
    RecordWriter writer(out, wanted, set);
    writer.write(TRANSFER_SYNTAX, 0, "UI", syntax.data(), syntax.size());
    writer.write_set(set, 0);
    return;
  }

  gdcm::Reader reader;
  stream.clear();
  reader.SetStream(stream.seekg(0));
  if (!reader.ReadUpToTag(gdcm::Tag(PIXELS), pixels))
    reply.status = VLX_DICOM_DAMAGED;
  reply.header_end = std::max<std::streamoff>(stream.tellg(), 0);

  RecordWriter writer(out, wanted, reader.GetFile().GetDataSet());
  writer.write_set(reader.GetFile().GetHeader(), 0);
  writer.write_set(reader.GetFile().GetDataSet(), 0);
}
