#include "plugin/storage/mapped/block.h"

namespace rasqal_ext::storage::mapped {

Block block_at(LmdbTransaction& transaction, Tree tree, Triple triple, IntactBlocks* intact) {
  const auto entry = transaction.seek(Key(tree, {triple[0], triple[1], triple[2] + 1}).bytes(),
                                      static_cast<std::size_t>(tree.table));
  if (!entry) return {};
  const Key key = Key::of(transaction, *entry);
  // A key that was overwritten must not pass for the end of the tree.
  if (intact == nullptr || !intact->contains(entry->value.data())) require_intact(transaction, *entry);
  if (intact != nullptr) intact->insert(entry->value.data());
  if (key.tree() != tree) return {};
  const std::string_view content = content_of(*entry);
  const auto start = read_record<Triple>(content);
  if (triple < start || key.triple() <= triple || content.size() < sizeof start ||
      reinterpret_cast<std::uintptr_t>(content.data()) % alignof(TermId) != 0)
    refuse_damaged(transaction.folder(), "a block is missing or out of place");
  return {start, key.triple(), content.substr(sizeof start)};
}

void write_block(LmdbTransaction& transaction, Tree tree, const Block& block) {
  put_checked(transaction, Key(tree, block.end), std::string(bytes_of(block.start)).append(block.body));
}

}  // namespace rasqal_ext::storage::mapped
