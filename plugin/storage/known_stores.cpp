#include "plugin/storage/known_stores.h"

#include <algorithm>
#include <array>

#include "plugin/storage/hashes/indexes.h"
#include "plugin/storage/sql/backend.h"

namespace rasqal_ext::storage {
namespace {

using Index = StoreTraits::Index;
using Location = StoreTraits::Location;

constexpr auto known_stores = std::to_array<StoreTraits>({
    {.name = "memory",
     .location = Location::Memory,
     .lists_contexts = true,
     .holds_zero_characters = true,
     .reports_failed_changes = true},
    // It takes "a"@en for "a"@en-GB, and compares texts up to a zero character. Then it keeps only one.
    {.name = "trees",
     .location = Location::Memory,
     .offers_contexts = false,
     .index = Index::AnyTerm,
     .holds_zero_characters = true},
    {.name = "uri",
     .location = Location::Download,
     .holds_zero_characters = true,
     .reports_failed_changes = true},
    {.name = "file", .location = Location::RdfFile, .offers_contexts = false, .reports_failed_changes = true},
    {.name = "hashes",
     .location = Location::HashFiles,
     .index = Index::TwoTerms,
     .scans_for_whole_triples = true,
     .lists_contexts = true,
     .holds_zero_characters = true,
     .longest_name = 0xFFFF,
     .reports_failed_changes = true,
     .add_new_statement = hashes::add_new_statement},
    {.name = "sqlite",
     .location = Location::SqliteFile,
     .index = Index::Subject,
     .lookup_cost = 16,
     .sql = &sql::sqlite},
    {.name = "postgresql",
     .location = Location::Server,
     .index = Index::AnyTerm,
     .lookup_cost = 64,
     .sql = &sql::postgresql},
    {.name = "mysql", .location = Location::Server, .index = Index::AnyTerm, .sql = &sql::mysql},
    {.name = "virtuoso", .location = Location::Server, .index = Index::AnyTerm, .sql = &sql::virtuoso},
});

constexpr StoreTraits unknown_store;

}  // namespace

const StoreTraits& traits_of(std::string_view store_type) {
  const auto* found = std::ranges::find(known_stores, store_type, &StoreTraits::name);
  return found != known_stores.end() ? *found : unknown_store;
}

}  // namespace rasqal_ext::storage
