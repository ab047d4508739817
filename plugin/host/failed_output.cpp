#include "plugin/host/failed_output.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "datatypes/failure.h"

namespace rasqal_ext::host {

void fail_to_write() {
  const int error = errno;
  throw Failure("the results could not be written" +
                (error != 0 ? ": " + std::generic_category().message(error) : ""));
}

void require_reader_of_output() {
  pollfd output{.fd = STDOUT_FILENO};
  const bool is_closed = poll(&output, 1, 0) == 1 && (output.revents & POLLERR) != 0;
  if (is_closed && write(STDOUT_FILENO, "\n", 1) < 0) fail_to_write();
}

}  // namespace rasqal_ext::host
