#include "plugin/storage/mapped/term_block.h"

#include "plugin/storage/mapped/term_record.h"

namespace rasqal_ext::storage::mapped {
namespace {

/// After it comes each id's place, counted from there and zero for an unused id, and then the records.
struct Head {
  TermId lowest = no_term;
  TermId ids = 0;
};

std::size_t size_of_places(std::size_t ids) { return (ids + 1) / 2 * 4; }

}  // namespace

TermBlock::TermBlock(std::string_view body) {
  if (body.empty()) return;
  const auto head = read_record<Head>(body);
  places_ = reinterpret_cast<const std::uint16_t*>(body.data() + sizeof head);
  lowest_ = head.lowest;
  id_count_ = head.ids;
}

std::vector<TermBlock::Entry> TermBlock::decode(std::string_view body) {
  const TermBlock block(body);
  std::vector<Entry> entries;
  for (TermId id = block.lowest(); id != block.end(); ++id) {
    if (const char* record = block.record(id)) entries.push_back({id, std::string(record_at(record))});
  }
  return entries;
}

Fit TermBlock::fit(std::span<const Entry> entries) {
  Fit fit;
  for (std::size_t records = 0; const Entry& entry : entries) {
    records += entry.record.size();
    const std::size_t bytes = sizeof(Head) + size_of_places(entry.id - entries.front().id + 1) + records;
    if (bytes > block_capacity && fit.count != 0) break;
    fit = {fit.count + 1, bytes};
  }
  return fit;
}

std::string TermBlock::encode(std::span<const Entry> entries) {
  if (entries.empty()) return {};
  const Head head{entries.front().id, entries.back().id - entries.front().id + 1};
  std::string body(bytes_of(head));
  body.resize(sizeof head + size_of_places(head.ids));
  for (const auto& [id, record] : entries) {
    const auto place = static_cast<std::uint16_t>(body.size() - sizeof head);
    std::memcpy(&body[sizeof head + (id - head.lowest) * sizeof place], &place, sizeof place);
    body += record;
  }
  return body;
}

}  // namespace rasqal_ext::storage::mapped
