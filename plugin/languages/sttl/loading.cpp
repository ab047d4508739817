#include "plugin/languages/sttl/loading.h"

#include <algorithm>
#include <filesystem>

#include "datatypes/vocabulary.h"
#include "functions/registry.h"
#include "ldscript/syntax/source_text.h"
#include "ldscript/values/xml.h"
#include "plugin/documents/documents.h"
#include "plugin/languages/sttl/serializers.h"

namespace rasqal_ext::languages::sttl {
namespace {

using Units = std::vector<syntax::Unit>;

struct BuiltIn {
  std::string_view file;
  std::string_view text;

  std::string_view name() const { return file.substr(0, file.find('.')); }
};

constexpr BuiltIn built_in[] = {
#include "built_in_transformations.inc"
};

std::vector<xmlNode*> children_named(xmlNode* parent, std::string_view name) {
  std::vector<xmlNode*> found;
  for (xmlNode* child = xmlFirstElementChild(parent); child != nullptr;
       child = xmlNextElementSibling(child)) {
    if (ldscript::view_of(child->name) == name) found.push_back(child);
  }
  return found;
}

Units parse_rules(std::string_view text, std::string_view base_iri, syntax::Dialect rules) {
  const Value document = ldscript::parse_xml(text);
  Units units;
  for (xmlNode* rule :
       children_named(xmlFirstElementChild(document.object<ldscript::XmlNode>().get()), "rule")) {
    const std::vector<xmlNode*> bodies = children_named(rule, "body");
    if (bodies.size() != 1)
      throw Failure("a rule needs one element 'body'", {static_cast<int>(xmlGetLineNo(rule)), 0});
    // So that messages count the lines of the file.
    const std::string lines_before(static_cast<std::size_t>(std::max(xmlGetLineNo(bodies[0]), 1L) - 1), '\n');
    std::ranges::move(
        syntax::parse_templates(lines_before + ldscript::text_content(bodies[0]), base_iri, rules),
        std::back_inserter(units));
  }
  if (units.empty()) throw Failure("the root element has no element 'rule', so this is no transformation");
  return units;
}

/// In the order of their names. Anything but a folder gives its own IRI.
std::vector<std::string> files_at(const std::string& iri) {
  const std::filesystem::path folder = documents::path_of_file(iri);
  std::error_code error;
  if (!std::filesystem::is_directory(folder, error)) return {iri};
  std::vector<std::string> paths;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code unknown;
    const bool is_hidden = entry->path().filename().string().starts_with('.');
    if (!is_hidden && entry->path().extension() == ".rq" && !entry->is_directory(unknown))
      paths.push_back(entry->path());
  }
  if (error) throw Failure("cannot read the folder '" + folder.string() + "': " + error.message());
  if (paths.empty()) throw Failure("the folder '" + folder.string() + "' holds no .rq file");
  std::ranges::sort(paths);
  std::ranges::transform(paths, paths.begin(), documents::file_iri);
  return paths;
}

void add_units(Units& units, std::string_view text, const std::string& iri, syntax::Dialect rules) {
  for (syntax::Unit& unit :
       documents::attributed_to(iri, [&] { return parse_transformation(text, iri, rules); })) {
    unit.source = iri;
    units.push_back(std::move(unit));
  }
}

}  // namespace

Units parse_transformation(std::string_view text, std::string_view base_iri, syntax::Dialect rules,
                           const Prefixes& declared) {
  text = syntax::checked_text(text);
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  const bool is_xml = first != std::string_view::npos && text[first] == '<';
  return is_xml ? parse_rules(text, base_iri, rules)
                : syntax::parse_templates(text, base_iri, rules, declared);
}

std::unique_ptr<const Transformation> load_from_files(const Compilation& compilation,
                                                      const std::string& iri) {
  Units units;
  for (const std::string& file : files_at(iri)) add_units(units, compilation.read_text(file), file, dialect);
  return std::make_unique<Transformation>(compilation, syntax::Unit{.dialect = dialect}, units);
}

std::unique_ptr<const Transformation> load_built_in(const Compilation& compilation, const std::string& iri) {
  const auto* found =
      std::ranges::find(built_in, iri, [](const BuiltIn& each) { return ns::st(each.name()); });
  if (found == std::end(built_in)) {
    std::string names;
    for (const Serializer& each : serializers) names.append(" st:").append(each.name);
    for (const BuiltIn& each : built_in) names.append(" st:").append(each.name());
    throw Failure("there is no built-in transformation " + short_name(iri) + "; there are" + names);
  }
  // Any language may run these, so they have no rights to lend.
  constexpr syntax::Dialect untrusted{.script = true};
  Units units;
  add_units(units, found->text, iri, untrusted);
  return std::make_unique<Transformation>(compilation, syntax::Unit{.dialect = untrusted}, units);
}

}  // namespace rasqal_ext::languages::sttl
