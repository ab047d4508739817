#include "plugin/storage/mapped/check.h"

#include "datatypes/hash.h"
#include "plugin/storage/mapped/tally.h"
#include "plugin/storage/mapped/term_record.h"

namespace rasqal_ext::storage::mapped {
namespace {

/// Two sets with the same sum of these are the same, in whatever order they are read.
std::uint64_t fingerprint(const Triple& triple) {
  return combine_hashes(combine_hashes(triple[0], triple[1]), triple[2]);
}

class Checker {
 public:
  explicit Checker(const MappedSnapshot& snapshot)
      : snapshot_(snapshot), transaction_(snapshot.transaction()), is_taken_(snapshot.terms().end()) {}

  void check() {
    for (auto entry = transaction_.seek(Key::first().bytes()); entry; entry = transaction_.next()) {
      current_budget().tick(256);
      require_intact(transaction_, *entry);
    }
    check_terms();
    check_graph(no_context);
    check_graph(only_named);
    for (const TermId name : snapshot_.contexts()) check_graph(name);
    check_union();
  }

 private:
  void require(bool holds, const char* sign) const {
    if (!holds) refuse_damaged(transaction_.folder(), sign);
  }

  template <class Format, class Visitor>
  void for_each_block(Tree tree, const Visitor& visit) {
    for (Triple from{}; from != end_of_tree;) {
      const Block block = block_at(transaction_, tree, from);
      const std::vector<typename Format::Entry> entries = Format::decode(block.body);
      current_budget().tick(std::ssize(entries));
      require(block.start == from && (!block.body.empty() || block.end == end_of_tree),
              "a block is out of place");
      for (const auto& entry : entries) {
        const Triple key = Format::key_of(entry);
        require(from <= key && key < block.end, "a block is out of order");
        from = {key[0], key[1], key[2] + 1};
      }
      visit(block, entries);
      from = block.end;
    }
  }

  template <class Format = TripleBlock, class Visitor>
  void for_each(Tree tree, const Visitor& visit) {
    for_each_block<Format>(tree,
                           [&](const Block&, const auto& entries) { std::ranges::for_each(entries, visit); });
  }

  bool is_term(TermId id) const { return id < is_taken_.size() && is_taken_[id]; }

  void check_terms() {
    std::uint64_t hashes = 0;
    std::size_t ids = 1;
    for_each<TermBlock>({Table::Terms}, [&](const TermBlock::Entry& term) {
      require(term.id != no_term && term.id < is_taken_.size(), "a term has an id that was never given");
      is_taken_[term.id] = true;
      hashes += fingerprint(hash_entry(term.record, term.id));
      ++ids;
    });
    for_each({Table::TermHashes}, [&](const Triple& entry) { hashes -= fingerprint(entry); });
    require(hashes == 0, "its terms and their index disagree");
    for_each({Table::FreeIds}, [&](const Triple& entry) {
      require(!is_term(entry[2]), "a term's id is listed as free");
      ++ids;
    });
    require(ids == is_taken_.size(), "terms are missing");
  }

  void check_graph(TermId graph) {
    require(graph == no_context || graph == only_named || is_term(graph), "the name of a graph is missing");
    Tally tally;
    const auto sum = [&](Table table, std::size_t subject, std::size_t predicate, std::size_t object) {
      std::uint64_t total = 0;
      for_each_block<TripleBlock>({table, graph}, [&](const Block& block, std::span<const Triple> entries) {
        tally.count(table, block.start, entries, 1);
        for (const Triple& entry : entries) {
          require(is_term(entry[0]), "a statement has a term that is missing");
          total += fingerprint({entry[subject], entry[predicate], entry[object]});
        }
      });
      return total;
    };
    const std::uint64_t triples = sum(Table::BySubject, 0, 1, 2);
    require(sum(Table::ByPredicate, 1, 0, 2) == triples && sum(Table::ByObject, 2, 1, 0) == triples,
            "its indexes disagree");
    require(tally.equals_stored(transaction_, graph), "its statistics are wrong");
  }

  void check_union() {
    TreeCursor holders(transaction_, {Table::Holders});
    for (const TermId name : snapshot_.contexts()) {
      for_each({Table::BySubject, name}, [&](const Triple& triple) {
        require(holders.contains({triple[0], triple[2], name}),
                "a statement is missing from the index of graphs");
        require(snapshot_.has_match(every_context, triple), "its graphs and their union disagree");
      });
    }
    for_each({Table::BySubject, only_named}, [&](const Triple& triple) {
      const std::vector<TermId> contexts = snapshot_.contexts_of(triple);
      require(!contexts.empty() && contexts.front() != no_context, "its graphs and their union disagree");
    });
    for_each({Table::Holders}, [&](const Triple& entry) {
      require(snapshot_.has_match(entry[2], {entry[0], no_term, entry[1]}),
              "the index of graphs has a statement too many");
    });
  }

  const MappedSnapshot& snapshot_;
  LmdbTransaction& transaction_;
  std::vector<bool> is_taken_;
};

}  // namespace

std::size_t check(const MappedSnapshot& snapshot) {
  Checker(snapshot).check();
  return count_statements(snapshot);
}

}  // namespace rasqal_ext::storage::mapped
