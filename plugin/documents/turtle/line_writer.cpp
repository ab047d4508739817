#include "plugin/documents/turtle/line_writer.h"

#include <serd/serd.h>

#include <optional>

namespace rasqal_ext::documents::turtle {
namespace {

/// Serd's own constructors stop at U+0000.
std::optional<SerdNode> node_of(SerdType type, std::string_view text) {
  if (text.empty() && type != SERD_LITERAL) return std::nullopt;
  return SerdNode{redland::counted_bytes(text), text.size(), text.size(), 0, type};
}

std::optional<SerdNode> node_of(const Value& term) {
  if (!term.is_bound()) return std::nullopt;
  return node_of(term.is(Kind::Iri)     ? SERD_URI
                 : term.is(Kind::Blank) ? SERD_BLANK
                                        : SERD_LITERAL,
                 term.text());
}

const SerdNode* or_null(const std::optional<SerdNode>& node) { return node ? &*node : nullptr; }

class LineWriter final : public SyntaxWriter {
 public:
  explicit LineWriter(const WriteOptions& options) : sink_(options.sink) {}

  const char* write(const Statement& statement) override {
    const auto& [subject, predicate, object, graph] = statement;
    const std::string_view language = object.language();
    const SerdStatus status = serd_writer_write_statement(
        writer_.get(), 0, or_null(node_of(graph)), or_null(node_of(subject)), or_null(node_of(predicate)),
        or_null(node_of(object)), or_null(node_of(SERD_URI, written_datatype(object))),
        or_null(language.empty() ? std::nullopt : node_of(SERD_LITERAL, language)));
    if (is_out_of_memory_) throw std::bad_alloc();
    check_invariant(status == SERD_SUCCESS, "Serd writes every statement that was checked");
    if (pending_.size() >= piece_size) finish();
    return nullptr;
  }

  void finish() override {
    sink_(pending_);
    pending_.clear();
  }

 private:
  static std::size_t append(const void* bytes, std::size_t size, void* state) noexcept {
    auto& self = *static_cast<LineWriter*>(state);
    try {
      self.pending_.append(static_cast<const char*>(bytes), size);
    } catch (const std::exception&) {
      self.is_out_of_memory_ = true;
    }
    return size;
  }

  const TextSink& sink_;
  std::string pending_;
  bool is_out_of_memory_ = false;
  redland::Owned<SerdEnv, serd_env_free> no_prefixes_{redland::made(serd_env_new(nullptr))};
  /// In ASCII, as stock roqet writes it.
  redland::Owned<SerdWriter, serd_writer_free> writer_{redland::made(
      serd_writer_new(SERD_NQUADS, SERD_STYLE_ASCII, no_prefixes_.get(), nullptr, append, this))};
};

}  // namespace

std::unique_ptr<SyntaxWriter> new_line_writer(const WriteOptions& options) {
  return std::make_unique<LineWriter>(options);
}

}  // namespace rasqal_ext::documents::turtle
