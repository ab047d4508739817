#pragma once

#include <rasqal.h>

#include <string>

namespace rasqal_ext::host {

/// Why the plugin cannot work with the Rasqal or Redland in this process; empty when it can.
std::string version_mismatch();

/// Redirects the host's calls into Rasqal, also those of objects loaded since the last call.
void install_hooks();

/// Gives an open world the plugin's languages and result formats, once.
void attach(rasqal_world* world);

}  // namespace rasqal_ext::host
