#include "families/alpha_classic/layout.hpp"

#include "families/alpha_classic/model.hpp"

namespace signgate::alpha_classic {
namespace {

// Without 0 and ?, which a STRING cannot have, and without 1-5, which are counters on some signs.
constexpr ByteView all_labels =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz6789!\"#$%&'()*+,-./:;<=>@[\\]^_`{|}";
constexpr std::size_t entry_size = 11;

// The sign gives its spare memory to the first TEXT file, and reads all of that back until the
// file is written. So the first is one that is never used.
constexpr Layout::File spare_file{unused_label, 'A', 16, 16};

using Size = std::size_t Layout::File::*;

/// The memory that the files take. Each costs 11 or 13 bytes more, by two reports; this assumes 13.
std::size_t bytes_for(const std::vector<Layout::File>& files, Size size) {
  constexpr std::size_t for_each_file = 13;
  constexpr std::size_t kept_back = 9;
  std::size_t bytes = kept_back + for_each_file + spare_file.least;
  for (const Layout::File& file : files)
    bytes += for_each_file +
             (file.type == 'D' ? file.least / 256 * 2 * ((file.least % 256 + 7) / 8) : file.*size);
  return bytes;
}

Bytes entry_of(const Layout::File& file, Size size) {
  return fmt::format("{}{}{}{:04X}{}", file.label, file.type, file.type == 'B' ? 'L' : 'U',
                     file.*size,
                     file.type == 'A'   ? "FF00"
                     : file.type == 'B' ? "0000"
                                        : "2000");
}

bool same_form(const text::Span& a, const text::Span& b) {
  return a.text == b.text && a.format == b.format;
}

std::vector<text::Span> variable_forms(const config::Device& device) {
  std::vector<text::Span> forms;
  for (const config::Message& message : device.messages) {
    if (!message.markup) continue;
    for (const text::Line& line : message.markup->lines) {
      for (text::Span span : line.spans) {
        span.format = text::format_of_call(span, line);
        if (span.kind == text::Span::Kind::variable) forms.push_back(span);
      }
    }
  }
  for (const config::Variable& variable : device.variables)
    forms.push_back({.kind = text::Span::Kind::variable, .text = variable.name});
  return forms;
}

}  // namespace

std::optional<char> Layout::string_for(const text::Span& variable) const {
  const auto found = std::ranges::find_if(
      strings, [&](const String& string) { return same_form(string.form, variable); });
  return found == strings.end() ? std::nullopt : std::optional(found->label);
}

char Layout::label_of(const device::Page& page) const {
  if (page.kind == device::Page::Kind::alarm) return alarms.at(page.place);
  return page.is_posted() ? texts.back() : texts.at(page.place);
}

void Layout::size_text(char label, std::size_t bytes) {
  constexpr std::size_t step = 32;
  File& file = *std::ranges::find_if(files, [&](const File& it) { return it.label == label; });
  file.least = std::min(bytes, text_file_size);
  file.roomy = std::min((bytes * 3 / 2 / step + 2) * step, text_file_size);
}

std::size_t Layout::least_bytes() const { return bytes_for(files, &File::least); }

Bytes Layout::configuration_for(std::optional<std::size_t> memory) const {
  for (const Size size : {&File::roomy, &File::least}) {
    if (memory && bytes_for(files, size) > *memory) continue;
    Bytes configuration = entry_of(spare_file, size);
    for (const File& file : files) configuration += entry_of(file, size);
    return configuration;
  }
  return {};
}

bool Layout::is_met_by(ByteView configuration) const {
  return std::ranges::all_of(files, [&](const File& file) {
    const auto size = size_in(configuration, file.label, file.type);
    return file.type == 'D' ? size == file.least : size >= file.least;
  });
}

std::optional<std::size_t> size_in(ByteView configuration, char label, char type) {
  for (; configuration.size() >= entry_size; configuration.remove_prefix(entry_size)) {
    if (configuration[0] == label && configuration[1] == type)
      return read_digits(configuration.substr(3, 4), 16);
  }
  return std::nullopt;
}

std::size_t most_messages(const config::Device& device) {
  return all_labels.size() - 1 - options_of(device).pictures -
         (device.alarm_messages.empty() ? 0 : alarm_files);
}

Layout layout_of(const config::Device& device) {
  Layout layout;
  // Texts from one end and the rest from the other, so that removing one moves no other kind.
  ByteView free = all_labels;
  const auto allocate = [&](char type, std::size_t least, std::size_t roomy) {
    const char label = type == 'A' ? free.front() : free.back();
    if (type == 'A') {
      free.remove_prefix(1);
    } else {
      free.remove_suffix(1);
    }
    layout.files.push_back({label, type, least, roomy});
    return label;
  };
  const char show = allocate('A', small_file_size, text_file_size);
  for (std::size_t index = 0; index < std::min(device.messages.size(), most_messages(device));
       ++index)
    layout.texts += allocate('A', text_file_size, text_file_size);
  layout.texts += show;
  while (!device.alarm_messages.empty() && layout.alarms.size() < alarm_files)
    layout.alarms += allocate('A', small_file_size, text_file_size / 2);

  const text::Panel panel = panel_of(device);
  const std::size_t picture_size = 256 * std::min(panel.height, 31) + std::min(panel.width, 255);
  for (int picture = 0; picture < options_of(device).pictures; ++picture)
    layout.pictures += allocate('D', picture_size, picture_size);
  for (const text::Span& form : variable_forms(device)) {
    if (free.empty() || layout.string_for(form)) continue;
    constexpr std::size_t number_size = 32;
    const std::size_t index = index_named(device.variables, form.text).value();
    const config::Variable& variable = device.variables[index];
    const bool is_short = variable.type == config::Variable::Type::number &&
                          device.variables.placeholder_of(variable).size() <= number_size / 2;
    layout.strings.push_back(
        {allocate('B', number_size, is_short ? number_size : small_file_size), index, form});
  }
  return layout;
}

}  // namespace signgate::alpha_classic
