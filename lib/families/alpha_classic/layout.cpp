#include "families/alpha_classic/layout.hpp"

#include "families/alpha_classic/model.hpp"

namespace signgate::alpha_classic {
namespace {

// Without 0 and ?, which a STRING cannot have, and without 1-5, which are counters on some signs.
constexpr ByteView all_labels =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz6789!\"#$%&'()*+,-./:;<=>@[\\]^_`{|}";
constexpr std::size_t entry_size = 11;

/// Of the file whose entry starts with this label and type.
std::optional<int> size_in(ByteView configuration, ByteView file) {
  for (; configuration.size() >= entry_size; configuration.remove_prefix(entry_size)) {
    if (configuration.starts_with(file)) return read_digits(configuration.substr(3, 4), 16);
  }
  return std::nullopt;
}

bool same_form(const text::Span& a, const text::Span& b) {
  return a.text == b.text && text::formatted(a, "1") == text::formatted(b, "1");
}

std::vector<text::Span> variable_forms(const config::Device& device) {
  std::vector<text::Span> forms;
  for (const config::Message& message : device.messages) {
    text::any_span(message.markup.value_or(text::Markup{}), [&](const text::Span& span) {
      if (span.kind == text::Span::Kind::variable) forms.push_back(span);
      return false;
    });
  }
  for (const config::Variable& variable : device.variables)
    forms.push_back({.kind = text::Span::Kind::variable, .text = variable.name});
  return forms;
}

}  // namespace

std::optional<char> Layout::string_for(const text::Span& variable) const {
  const auto found = std::find_if(strings.begin(), strings.end(), [&](const String& string) {
    return same_form(string.form, variable);
  });
  return found == strings.end() ? std::nullopt : std::optional(found->label);
}

bool Layout::is_met_by(ByteView configuration) const {
  return std::all_of(directory.begin(), directory.end(), [&](ByteView wanted) {
    const auto size = size_in(configuration, wanted.substr(0, 2));
    // The sign gives its spare memory to the first TEXT file.
    return wanted[1] == 'D' ? size == size_in(wanted, "") : size >= size_in(wanted, "");
  });
}

std::size_t first_file_size(ByteView configuration) {
  return configuration.empty() ? text_file_size : size_in(configuration, "AA").value_or(0);
}

std::size_t most_messages(const config::Device& device) {
  return all_labels.size() - 1 - device.options.value("pictures", 0);
}

Layout layout_of(const config::Device& device) {
  Layout layout;
  // Texts from one end and the rest from the other, so that removing one moves no other kind.
  ByteView free = all_labels;
  const auto allocate = [&](ByteView entry) {
    const char label = entry[0] == 'A' ? free.front() : free.back();
    entry[0] == 'A' ? free.remove_prefix(1) : free.remove_suffix(1);
    layout.directory.push_back(label + Bytes(entry));
    return label;
  };
  const char show = allocate(fmt::format("AU{:04X}FF00", text_file_size));
  for (std::size_t index = 0; index < std::min(device.messages.size(), most_messages(device));
       ++index)
    layout.texts += allocate(fmt::format("AU{:04X}FF00", text_file_size));
  layout.texts += show;

  const text::Panel panel = panel_of(device);
  for (int picture = 0; picture < device.options.value("pictures", 0); ++picture)
    layout.pictures += allocate(
        fmt::format("DU{:02X}{:02X}2000", std::min(panel.height, 31), std::min(panel.width, 255)));
  for (const text::Span& form : variable_forms(device)) {
    if (free.empty() || layout.string_for(form)) continue;
    layout.strings.push_back({allocate(fmt::format("BL{:04X}0000", small_file_size)),
                              index_named(device.variables, form.text).value(), form});
  }
  return layout;
}

}  // namespace signgate::alpha_classic
