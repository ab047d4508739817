#include "datatypes/graph/quad_set.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "datatypes/failure.h"

namespace rasqal_ext {

QuadSet::QuadSet(Quads quads, Union with_union) : with_union_(with_union) {
  for (auto& [context, triples] : quads) insert(context, std::move(triples));
}

const TripleSet& QuadSet::graph(TermId context) const {
  static constinit const TripleSet nothing;
  if (context == every_context) {
    check_invariant(with_union_ == Union::Kept, "the union of graphs is kept where it is read");
    if (!union_.empty()) return union_;
  }
  const TripleSet* found = context == every_context ? graphs_.only() : graphs_.find(context);
  return found != nullptr ? *found : nothing;
}

std::vector<TermId> QuadSet::contexts_of(const Triple& pattern) const {
  std::vector<TermId> holders;
  if (!union_.empty() && !union_.has_match(pattern)) return holders;
  graphs_.for_each([&](TermId context, const TripleSet& triples) {
    if (pattern == Triple{} || triples.has_match(pattern)) holders.push_back(context);
    return true;
  });
  std::ranges::sort(holders);
  return holders;
}

void QuadSet::replace(TermId context, TripleSet changed) {
  size_ += changed.size() - graph(context).size();
  changed.empty() ? graphs_.erase(context) : graphs_.set(context, std::move(changed));
}

void QuadSet::insert(TermId context, std::vector<Triple> triples) {
  check_invariant(context != every_context, "a triple is inserted into one context");
  TripleSet changed = graph(context);
  if (triples.empty()) return;
  if (with_union_ == Union::Kept && size_ != changed.size()) {
    union_ = graph(every_context);
    std::vector<Triple> elsewhere;
    std::ranges::copy_if(triples, std::back_inserter(elsewhere), [&](const Triple& triple) {
      return union_.contains(triple) && !changed.contains(triple);
    });
    shared_.insert(std::move(elsewhere));
    union_.insert(triples);
  }
  changed.insert(std::move(triples));
  replace(context, std::move(changed));
}

void QuadSet::erase(TermId context, std::vector<Triple> triples) {
  std::erase_if(triples,
                [&, &held = graph(context)](const Triple& triple) { return !held.contains(triple); });
  if (triples.empty()) return;
  Quads by_context;
  if (context != every_context || graphs_.only() != nullptr) {
    by_context[context != every_context ? context : contexts().front()] = triples;
  } else {
    // From the smaller side, or emptying many graphs would take quadratic time.
    const TripleSet doomed(triples);
    graphs_.for_each([&](TermId each, const TripleSet& held) {
      const bool is_smaller = held.size() < doomed.size();
      return (is_smaller ? held : doomed).match({}, one_by_one([&](const Triple& triple) {
                                                  if ((is_smaller ? doomed : held).contains(triple))
                                                    by_context[each].push_back(triple);
                                                  return true;
                                                }));
    });
  }
  for (auto& [each, erased] : by_context) {
    TripleSet changed = graph(each);
    changed.erase(std::move(erased));
    replace(each, std::move(changed));
  }
  if (!keeps_separate_union()) {
    union_ = shared_ = {};
    return;
  }
  std::erase_if(triples, [&](const Triple& triple) {
    return context != every_context && shared_.contains(triple) &&
           !graphs_.for_each([&](TermId, const TripleSet& held) { return !held.contains(triple); });
  });
  shared_.erase(triples);
  union_.erase(std::move(triples));
}

void QuadSet::flatten(TermId context) {
  if (context == every_context && !union_.empty()) {
    union_.flatten();
    return;
  }
  TripleSet flat = graph(context);
  if (!flat.is_layered()) return;
  flat.flatten();
  replace(context == every_context ? contexts().front() : context, std::move(flat));
}

}  // namespace rasqal_ext
