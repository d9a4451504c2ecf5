/* Decodes DICOM with GDCM, in a process of its own: GDCM aborts, or worse, on many damaged files.
 * It knows nothing of series or geometry. See vlx-dicom-protocol.h. */
#include "helper.h"

#include <gdcmTrace.h>

#include <algorithm>
#include <cstdio>
#include <iostream>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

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

namespace
{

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
    else if (request[0] == VLX_DICOM_ASK_PIXELS)
      reply.status = read_pixels(stream, file, reply, out);
    else
      read_header(stream, request[0] == VLX_DICOM_ASK_ALL ? nullptr : &wanted, reply, out);
  } catch (...) {
    reply.status = VLX_DICOM_DAMAGED;
  }
  reply.length =
      reply.status == VLX_DICOM_OK || request[0] != VLX_DICOM_ASK_PIXELS ? out.size() : 0;
  return reply;
}

/* Into a file in memory, which it returns; or -1. */
int
receive_file()
{
  int file = memfd_create("dicom", 0);
  char piece[VLX_DICOM_PIECE_BYTES];

  for (uint32_t size = 0; fread(&size, sizeof size, 1, stdin) == 1 && size <= sizeof piece;) {
    if (size == 0)
      return file;
    if (fread(piece, size, 1, stdin) != 1 || write(file, piece, size) != ssize_t(size))
      break;
  }
  return -1;
}

int
serve(int argc, char **argv)
{
  Tags wanted;

  for (int i = 1; i < argc; i++)
    wanted.insert(strtoul(argv[i], nullptr, 16));

  /* Some of the codecs print. */
  FILE *replies = fdopen(dup(STDOUT_FILENO), "wb");
  if (replies == nullptr || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
    return 1;
  for (std::string request; std::getline(std::cin, request, '\0') && !request.empty();) {
    int sent = request.size() == 1 ? receive_file() : -1;
    if (request.size() == 1 && sent < 0)
      return 1;

    Bytes out;
    VlxDicomReply reply =
        answer(sent < 0 ? request : request + "/proc/self/fd/" + std::to_string(sent), wanted, out);
    if (sent >= 0)
      close(sent);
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
