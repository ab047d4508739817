#pragma once

#include <string>

namespace rasqal_ext::host {

/// Why the plugin cannot work with the Rasqal or Redland in this process; empty when it can.
std::string version_mismatch();

/// Redirects the host's calls into Rasqal, also those of objects loaded since the last call.
void install_hooks();

enum class Owner { Rasqal, Librdf, Application };
Owner owner_of(const void* function);

}  // namespace rasqal_ext::host
