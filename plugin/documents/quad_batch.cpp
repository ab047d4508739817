#include "plugin/documents/quad_batch.h"

#include <algorithm>

namespace rasqal_ext::documents {

TermId QuadBatch::intern(Kind kind, std::string_view text) {
  texts_ += text;
  hashes_.push_back(text_hash(kind, text));
  terms_.push_back({kind, text.size()});
  return static_cast<TermId>(terms_.size());
}

TermId QuadBatch::intern(const Value& term) {
  values_.push_back(term);
  hashes_.push_back(term_hash(term));
  terms_.push_back({Kind::Unbound, 0});
  return static_cast<TermId>(terms_.size());
}

void QuadBatch::pour_into(QuadBuilder& builder) {
  constexpr std::size_t terms_expected = 64;
  QuadSink& sink = builder.sink();
  std::vector<TermId> ids(terms_.size() + 1, no_term);
  const char* text = texts_.data();
  const Value* value = values_.data();
  for (std::size_t index = 0; index < terms_.size(); ++index) {
    if (index % terms_expected == 0)
      sink.expect(std::span(hashes_).subspan(index, std::min(terms_expected, terms_.size() - index)));
    const auto [kind, size] = terms_[index];
    ids[index + 1] = kind == Kind::Unbound ? sink.intern(*value++) : sink.intern(kind, {text, size});
    text += size;
  }
  for (const auto& [triple, graph] : quads_)
    builder.add({ids[triple[0]], ids[triple[1]], ids[triple[2]]}, ids[graph]);
  terms_.clear();
  hashes_.clear();
  texts_.clear();
  values_.clear();
  quads_.clear();
}

}  // namespace rasqal_ext::documents
