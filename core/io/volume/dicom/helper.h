/* What the parts of the DICOM helper share. */
#pragma once

#include "vlx-dicom-protocol.h"

#include <gdcmAttribute.h>
#include <gdcmDataSet.h>

#include <fstream>
#include <set>
#include <sys/resource.h>
#include <vector>

using Bytes = std::vector<char>;
using Tags = std::set<uint32_t>;

constexpr uint32_t FLOAT_PIXELS = 0x7fe00008, DOUBLE_PIXELS = 0x7fe00009, PIXELS = 0x7fe00010;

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

/* The value of an attribute of one unsigned short. */
inline uint32_t
get_short(const gdcm::DataSet &set, uint32_t tag, uint16_t initial)
{
  const gdcm::ByteValue *value = set.GetDataElement(gdcm::Tag(tag)).GetByteValue();

  if (value != nullptr && value->GetLength() >= sizeof initial)
    memcpy(&initial, value->GetPointer(), sizeof initial);
  return initial;
}

void limit_memory(rlim_t bytes);
/* @wanted is null for all tags. */
void read_header(std::istream &stream, const Tags *wanted, VlxDicomReply &reply, Bytes &out);
/* Returns the status. */
uint32_t read_pixels(std::istream &stream, const WatchedFile &file, VlxDicomReply &reply,
                     Bytes &out);
