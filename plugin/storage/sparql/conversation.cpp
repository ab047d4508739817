#include "plugin/storage/sparql/conversation.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "datatypes/sparql_term.h"
#include "datatypes/userinfo.h"
#include "plugin/storage/query_declined.h"

namespace rasqal_ext::storage::sparql {
namespace {

constexpr std::size_t rows_held = 1024;

std::string failure_at(const std::string& address, const std::string& reason) {
  return "the sparql store <" + without_userinfo(address) + "> failed: " + reason;
}

}  // namespace

Conversation::Conversation(std::shared_ptr<Service> service)
    : service_(std::move(service)), client_(service_->options().token) {}

bool Conversation::send(const documents::SelectQuery& query, RowSink sink) {
  const std::string& address = service_->options().query_address;
  ++requests_;
  bool is_in_sink = false;
  try {
    return client_.select(address, query, service_->new_blank_prefix(), [&](std::span<const Value> row) {
      is_in_sink = true;
      const bool goes_on = sink(row);
      is_in_sink = false;
      return goes_on;
    });
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    if (is_in_sink) throw;
    const std::string message = failure_at(address, failure.what());
    if (dynamic_cast<const documents::CutShort*>(&failure) != nullptr)
      throw documents::CutShort(
          message + "; ask for fewer rows, or have the cap raised (on Virtuoso, ResultSetMaxRows)");
    const auto* refusal = dynamic_cast<const documents::Refused*>(&failure);
    if (refusal != nullptr && refusal->blames_the_query()) throw QueryDeclined(message);
    throw StoreFailure(message);
  }
}

/// Once the sink has sent a request of its own, the rows come in portions whose IRIs have ids already, so
/// that its lookups can be batched.
bool Conversation::select(const documents::SelectQuery& query, RowSink sink) {
  const std::size_t own_request = requests_ + 1;
  std::vector<std::vector<Value>> held;
  const auto give_held = [&] { return std::ranges::all_of(std::exchange(held, {}), sink); };
  bool has_blanks = false;
  const auto receive = [&](std::span<const Value> row) {
    if (!has_blanks && std::ranges::count(row, Kind::Blank, &Value::kind) != 0) {
      has_blanks = true;
      note_blanks();
    }
    if (requests_ == own_request) return sink(row);
    for (const Value& term : held.emplace_back(row.begin(), row.end())) {
      if (term.is(Kind::Iri)) intern(term);
    }
    return held.size() < rows_held || give_held();
  };
  try {
    return send(query, receive) && give_held();
  } catch (const documents::CutShort&) {
    if (!give_held()) return false;
    throw;
  }
}

bool Conversation::read(const documents::SelectQuery& query, RowSink sink) {
  try {
    return send(query, sink);
  } catch (const documents::CutShort& failure) {
    throw StoreFailure(failure.what());
  }
}

bool Conversation::read_some(const documents::SelectQuery& query, RowVisitor visit) {
  std::uint64_t rows = 0;
  try {
    send(query, [&](std::span<const Value> row) { return visit(row), ++rows, true; });
  } catch (const documents::CutShort&) {
    return false;
  }
  return !query.limit || rows < *query.limit;
}

bool Conversation::try_to_read(const documents::SelectQuery& query, RowVisitor visit) {
  try {
    return read_some(query, visit);
  } catch (const QueryDeclined&) {
    return false;
  }
}

void Conversation::update(const std::string& text) {
  const std::string& address = service_->options().update_address;
  try {
    client_.update(address, text);
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    throw StoreFailure(failure_at(address, failure.what()));
  }
}

TermId Conversation::intern(const Value& term) {
  if (!term.is_bound()) fail("sparql", "a row of the server's reply lacks a term");
  const TermId first_new = terms_.table().end();
  const TermId id = terms_.intern(term);
  if (id == first_new && term.is(Kind::Iri) && !to_sparql(term)) unwritable_terms_.insert(id);
  return id;
}

std::optional<std::string> Conversation::text_of(TermId term) const {
  const Value value = terms_.at(term);
  if (has_given(value)) refuse_blank_node("looked up");
  if (unwritable_terms_.contains(term))
    throw Failure("the server has the IRI " + to_turtle(value) +
                  ", which SPARQL cannot write, so it cannot be looked up");
  return to_sparql(value);
}

}  // namespace rasqal_ext::storage::sparql
