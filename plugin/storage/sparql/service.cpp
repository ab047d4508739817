#include "plugin/storage/sparql/service.h"

#include <utility>

#include "datatypes/failure.h"

namespace rasqal_ext::storage::sparql {
namespace {

/// One store's blank nodes are new to another, so statements can be copied between them.
std::string new_store_prefix() {
  static std::atomic<std::uint64_t> stores = 0;
  return "endpoint" + std::to_string(++stores) + "reply";
}

}  // namespace

Service::Service(Options options) : options_(std::move(options)), blank_prefix_(new_store_prefix()) {}

std::string Service::new_blank_prefix() { return blank_prefix_ + std::to_string(++replies_) + "n"; }

void Service::note_inserted(const Value& blank) {
  const std::scoped_lock lock(mutex_);
  inserted_labels_.emplace(blank.text());
}

bool Service::has_blank(const Value& term) const {
  if (!term.is(Kind::Blank)) return false;
  if (term.text().starts_with(blank_prefix_)) return true;
  const std::scoped_lock lock(mutex_);
  return inserted_labels_.contains(std::string(term.text()));
}

void refuse_blank_node(std::string_view action) {
  throw Failure(
      "a blank node cannot be named to a SPARQL server, so a statement with one of the server's cannot be " +
      std::string(action) +
      " here; reach the node through a variable, in one query or update of standard SPARQL, or give it an "
      "IRI");
}

}  // namespace rasqal_ext::storage::sparql
