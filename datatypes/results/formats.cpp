#include "datatypes/results/formats.h"

#include <algorithm>
#include <array>

#include "datatypes/results/delimited.h"
#include "datatypes/results/json.h"
#include "datatypes/results/markup.h"
#include "datatypes/results/table.h"

namespace rasqal_ext {
namespace {

constexpr auto formats = std::to_array<TextFormat>({
    {"xml", new_xml_writer},
    {"json", new_json_writer},
    {"csv", new_csv_writer},
    {.name = "tsv", .new_writer = new_tsv_writer, .reads_values = true},
    {"html", new_html_writer},
    {.name = "table", .new_writer = new_table_writer, .reads_values = true},
});

}  // namespace

std::span<const TextFormat> text_formats() { return formats; }

const TextFormat* find_text_format(std::string_view name) {
  const auto* found = std::ranges::find(formats, name, &TextFormat::name);
  return found != formats.end() ? found : nullptr;
}

}  // namespace rasqal_ext
