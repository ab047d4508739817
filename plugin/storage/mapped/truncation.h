#pragma once

namespace rasqal_ext::storage::mapped {

/// Whether an LMDB file lacks pages that are in use, where reading the map would kill the process.
/// The caller keeps a transaction open, so that no writer uses the pages again meanwhile.
bool is_truncated(int file);

}  // namespace rasqal_ext::storage::mapped
