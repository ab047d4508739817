# Most of the time that a source of the library takes to compile goes into these headers.
set(precompiled_headers
  <algorithm> <array> <atomic> <charconv> <chrono> <cmath> <deque> <functional> <map> <memory> <mutex> <optional>
  <ranges> <set> <span> <string> <string_view> <unordered_map> <variant> <vector>
  <absl/container/btree_set.h> <absl/container/flat_hash_map.h> <absl/container/flat_hash_set.h>
  <absl/container/inlined_vector.h> <absl/functional/function_ref.h>)

target_precompile_headers(rasqal_ext_datatypes PRIVATE ${precompiled_headers})
foreach(layer functions syntax ldscript redland documents storage algebra engine languages connection host database)
  target_precompile_headers(rasqal_ext_${layer} REUSE_FROM rasqal_ext_datatypes)
endforeach()
# With them, GCC 12 finds faults in std::string that are not there.
set_source_files_properties(plugin/documents/page.cpp plugin/documents/raptor/writer.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
