#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "plugin/algebra/select_writer.h"
#include "plugin/documents/sparql/protocol.h"
#include "plugin/engine/join_table.h"

namespace rasqal_ext::engine {

/// `values` is joined to the pattern.
documents::SelectQuery query_of(const algebra::SelectText& text, const std::string& values = {});

/// What a server has said so far of the solutions of one query. It asks only for those with given values of
/// some variables, the keys, until asking for all is cheaper.
class RemoteAnswers {
 public:
  using Send = std::function<bool(const documents::SelectQuery&, ldscript::RowSink)>;

  /// Every solution must bind the keys.
  RemoteAnswers(algebra::SelectText text, Slots keys, Dictionary& terms, Send send);

  const algebra::SelectText& text() const { return text_; }
  Ids key_of(const Frame& frame) const;
  /// It has the solutions with this key, and maybe others. Null if they were not fetched yet.
  std::shared_ptr<JoinTable> find(IdRow key) const;

  void fetch(std::vector<Ids> keys);
  void fetch_all() { all_ = ask(query_of(text_)); }
  /// False, with nothing changed, if the server fails.
  bool try_to_fetch_all();
  /// From now on, these are all the solutions.
  void assume(std::shared_ptr<JoinTable> all) { all_ = std::move(all); }

  bool has_asked() const { return cost_ != 0; }
  /// Of the replies that `find` has given or may give.
  std::size_t replies_with_blanks() const { return replies_with_blanks_; }
  /// For a caller that has used none of the replies yet.
  void count_only_last_reply() { replies_with_blanks_ = std::min<std::size_t>(replies_with_blanks_, 1); }

 private:
  std::shared_ptr<JoinTable> ask(const documents::SelectQuery& query);
  bool has_fewer_solutions_than(std::uint64_t bound);
  std::vector<Ids> take_batch(std::vector<Ids>& keys) const;
  std::string values_clause(std::span<const Ids> batch) const;
  void fetch_batch(std::span<const Ids> batch);
  void remember(IdRow key, std::shared_ptr<JoinTable> table);

  algebra::SelectText text_;
  Slots keys_;
  Dictionary& terms_;
  Send send_;
  RowSet known_keys_;
  std::vector<std::shared_ptr<JoinTable>> table_of_key_;
  std::shared_ptr<JoinTable> all_;
  /// In rows: what the requests so far have cost, and when to count the solutions next.
  std::uint64_t cost_ = 0;
  std::uint64_t next_count_;
  std::size_t replies_with_blanks_ = 0;
};

}  // namespace rasqal_ext::engine
