#include <bhat/internal/standard_files.hpp>

#include <fcntl.h>
#include <unistd.h>

namespace bhat {

void reserve_standard_files() {
  int file = 0;
  do file = open("/dev/null", O_RDONLY);
  while (file >= 0 && file <= STDERR_FILENO);
  if (file >= 0) close(file);
}

}  // namespace bhat
