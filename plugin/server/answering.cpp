#include "plugin/server/answering.h"

#include "plugin/server/media_types.h"

namespace rasqal_ext::server {
namespace {

using database::Form;

/// Clients and proxies refuse long headers.
constexpr std::size_t most_warnings = 8;
constexpr std::size_t longest_warning = 300;
constexpr std::size_t most_bytes_printed = 1 << 20;

/// Between two characters.
std::string shortened(const std::string& text, std::size_t size) {
  if (text.size() <= size) return text;
  while (size > 0 && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) --size;
  return text.substr(0, size) + "...";
}

}  // namespace

database::Caller Answering::caller() const {
  return {.cancelled = &request_.cancelled,
          .warn =
              [said = said_](const std::string& message) {
                if (said->warnings.size() < most_warnings)
                  said->warnings.push_back(shortened(message, longest_warning));
              },
          .print =
              [said = said_](std::string_view text) {
                if (said->printed.size() <= most_bytes_printed)
                  said->printed += text.substr(0, most_bytes_printed + 1);
              }};
}

Response Answering::stream(std::unique_ptr<database::Answer> answer) const {
  if (answer->form() == Form::Update || answer->form() == Form::Nothing) {
    answer->read();
    return with_warnings({204});
  }
  const Format& format = negotiate(answer->form(), request_.header("accept").value_or(""));
  answer->write_as({std::string(format.name)});
  const char* charset = format.media_type.starts_with("text/") ? "; charset=utf-8" : "";
  Response response{
      200, {{"Content-Type", std::string(format.media_type) + charset}}, std::string(answer->read())};
  if (!answer->has_ended())
    response.rest = [rest = std::shared_ptr(std::move(answer))] { return rest->read(); };
  return with_warnings(std::move(response));
}

Response Answering::printed_by(database::Answer& answer) const {
  answer.write_as({answer.form() == Form::Graph ? "nquads" : "tsv"});
  while (!answer.has_ended()) answer.read();
  return with_warnings(text_response(200, said_->printed.empty()
                                              ? "this text runs without a plan"
                                              : shortened(said_->printed, most_bytes_printed)));
}

Response Answering::with_warnings(Response response) const {
  for (const std::string& warning : said_->warnings)
    response.headers.emplace_back("Rasqal-Ext-Warning", percent_encoded(warning, "%,"));
  return response;
}

}  // namespace rasqal_ext::server
