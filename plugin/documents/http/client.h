#pragma once

#include "plugin/documents/http/reply.h"
#include "plugin/documents/http/request.h"

/// The client for HTTP and FTP. The running query's limits hold whenever it waits.
namespace rasqal_ext::documents::http {

/// Follows redirects, and waits for a busy server. Gives the last reply, whatever its status.
Reply send(Request request);

}  // namespace rasqal_ext::documents::http
