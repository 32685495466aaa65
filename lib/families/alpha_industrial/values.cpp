#include "families/alpha_industrial/values.hpp"

#include "text/unicode.hpp"

namespace signgate::alpha_industrial {
namespace {

using FormKind = ValueForm::Kind;

constexpr int longest_text_variable = 128;

/// The number, if a register would draw exactly this text for it.
std::optional<int> as_integer(const std::string& display) {
  const bool negative = display.starts_with('-');
  const auto size = read_digits(std::string_view(display).substr(negative ? 1 : 0));
  if (!size || std::to_string(negative ? -*size : *size) != display) return std::nullopt;
  return negative ? -*size : *size;
}

bool conflict(const ValueForm& a, const ValueForm& b) {
  return a != b && a.register_count() > 0 && b.register_count() > 0 &&
         a.first < b.first + b.register_count() && b.first < a.first + a.register_count();
}

/// Which variable the texts on the sign call each register for. After an edit of the plant file,
/// that may not be the one that has the register now.
class Callers {
 public:
  explicit Callers(const std::vector<const ValueForms*>& on_sign) {
    for (const ValueForms* forms : on_sign) {
      if (forms == nullptr) continue;
      for (const auto& [name, form] : *forms) {
        // A number calls that register, whoever fills it.
        for (int i = 0; i < form.register_count() && !read_digits(name); ++i)
          note(form.first + i, name);
      }
    }
  }

  bool call_for_another(const ValueForm& form, std::string_view name) const {
    return std::any_of(names_.begin() + form.first,
                       names_.begin() + form.first + form.register_count(),
                       [&](const auto& caller) { return caller && caller != name; });
  }

 private:
  void note(int reg, std::string_view name) {
    auto& caller = names_.at(reg);
    caller = caller.value_or(name) == name ? name : "";
  }

  std::array<std::optional<std::string_view>, variable_count> names_;  // "" for several
};

}  // namespace

std::string for_text_variable(const Model& model, std::string_view utf8) {
  const text::Charset charset{.lacks = model.framing.colons ? U"\"~" : U"\"~:"};
  const std::string folded = text::encode(charset.fold(utf8));
  return folded.empty() ? " " : folded;
}

Values::Values(const device::Context& context, const Model& model, const Layout& layout,
               Registers& registers)
    : context_(context),
      model_(model),
      layout_(layout),
      registers_(registers),
      states_(context.config.variables.size()) {
  for (std::size_t index = 0; index < states_.size(); ++index) {
    index_of_[context.config.variables[index].name] = index;
    states_[index].in_texts = context.config.variables[index].is_clock();
  }
  for (const config::Message& message : context.config.messages) {
    if (!message.markup) continue;
    for (const text::Line& line : message.markup->lines) {
      for (const text::Span& span : line.spans) {
        if (span.kind != text::Span::Kind::variable) continue;
        State& state = states_[index_of_.at(span.text)];
        state.in_texts = true;
        const text::Format format = text::format_of_call(span, line);
        state.format = state.format.value_or(format) == format ? format : text::Format();
        if (span.may_be_negative) state.last_with_registers.kind = FormKind::signed_;
      }
    }
  }
}

void Values::update(const std::vector<const ValueForms*>& on_sign) {
  const Callers callers(on_sign);
  for (std::size_t index = 0; index < states_.size(); ++index) {
    const config::Variable& variable = context_.config.variables[index];
    State& state = states_[index];
    if (!state.in_texts && !variable.fixed_register) continue;
    Choice choice = choose(index, context_.lineup.display(index));
    bool showing = false;
    state.blocked = callers.call_for_another(choice.form, variable.name);
    for (const ValueForms* forms : on_sign) {
      if (forms == nullptr) {
        state.blocked = state.blocked || state.in_texts;
        continue;
      }
      const auto used = forms->find(variable.name);
      if (used == forms->end()) continue;
      const ValueForm called = used->second.of_registers();
      state.blocked = state.blocked || conflict(called, choice.form);
      showing = showing || called == choice.form;
    }
    release_registers(index);
    if (variable.fixed_register && !state.blocked) fill_fixed_register(index);
    state.form = std::move(choice.form);
    if (context_.lineup.is_good(index) && state.form.kind != FormKind::literal)
      state.last_with_registers = state.form;
    if (state.blocked) continue;
    // What the registers held for an earlier form is an old value, and must not flash up.
    const bool outdated = state.filled != state.form;
    state.filled = state.form;
    for (int i = 0; i < std::ssize(choice.contents); ++i) {
      const int number = state.form.first + i;
      registers_.want(number, std::move(choice.contents[i]), i > 0);
      if (outdated && !(showing && registers_.is_right(number))) registers_.forget(number);
    }
  }
}

void Values::release_registers(std::size_t index) {
  const Layout::Place& place = layout_.variables[index];
  if (place.home) registers_.want(*place.home, {});
  for (int i = 0; i < place.spare_count; ++i) registers_.want(place.spare_first + i, {});
}

void Values::fill_fixed_register(std::size_t index) {
  const config::Variable& config = context_.config.variables[index];
  const std::string& shown = context_.lineup.display(index);
  State& state = states_[index];
  if (config.type != config::Variable::Type::number) {
    if (model_.dialect == Dialect::inview) {
      registers_.want(*config.fixed_register,
                      for_text_variable(model_, shown).substr(0, longest_text_variable));
    }
    return;
  }
  const auto fitting = [&](const std::string& display) {
    const auto number = as_integer(display);
    return number >= -32768 && number <= model_.largest_number ? number : std::nullopt;
  };
  const auto number = fitting(shown);
  const bool misfit = !number && context_.lineup.is_good(index) && !state.in_texts;
  if (misfit && !state.misfit) {
    context_.report(
        error_of(ErrorCode::too_long,
                 "{} = {} does not fit register {}, which takes whole numbers from -32768 to {}",
                 config.name, shown, *config.fixed_register, model_.largest_number));
  }
  state.misfit = misfit;
  // A register cannot show "--", but the plant file may name a number to stand for it.
  const auto content =
      number || state.in_texts ? number : fitting(context_.config.variables.placeholder_of(config));
  if (content) registers_.want(*config.fixed_register, static_cast<Word>(*content));
}

Values::Choice Values::choose(std::size_t index, const std::string& display) const {
  const State& state = states_[index];
  std::optional<Choice> choice;
  const bool is_number = context_.config.variables[index].type == config::Variable::Type::number;
  if (context_.config.variables[index].is_clock()) {
    choice = model_.writes_clocks_as_text() ? in_text_variable(index, display)
                                            : in_clock(index, display);
  } else if (state.in_texts) {
    // A value that has needed a text variable once may need it again at any time.
    const bool stays_text = !is_number || (state.last_with_registers.kind == FormKind::text &&
                                           model_.text_variables == TextVariables::exact);
    const bool has_commas =
        text::formatted(state.format.value_or(text::Format()).without_fill(), display) != display;
    if (!stays_text && !has_commas) choice = in_register(index, display);
    if (!choice) {
      if (model_.dialect == Dialect::alpha) {
        choice = in_digits(index, display);
      } else if (stays_text || context_.lineup.is_good(index) ||
                 context_.config.variables[index].scaling.decimals > 0) {
        choice = in_text_variable(index, display);
      }
    }
  }
  return choice ? std::move(*choice) : Choice{{.literal = display}};
}

std::optional<Values::Choice> Values::in_register(std::size_t index,
                                                  const std::string& display) const {
  const auto number = as_integer(display);
  const auto home = layout_.variables[index].home;
  const int smallest = model_.signed_registers ? -32768 : 0;
  if (!home || !number || *number < smallest || *number > model_.largest_number)
    return std::nullopt;
  const bool was_signed =
      model_.signed_registers && states_[index].last_with_registers.kind == FormKind::signed_;
  const bool is_signed = *number < 0 || (was_signed && *number <= 32767);
  return Choice{{is_signed ? FormKind::signed_ : FormKind::plain, *home},
                {static_cast<Word>(*number)}};
}

std::optional<Values::Choice> Values::in_text_variable(std::size_t index,
                                                       const std::string& display) const {
  const Layout::Place& place = layout_.variables[index];
  const text::Format format = states_[index].format.value_or(text::Format());
  const std::u32string drawable = model_.panel.charset.fold(text::formatted(format, display));
  const bool ascii =
      std::ranges::all_of(drawable, [](char32_t character) { return character < 0x80; });
  if (model_.text_variables == TextVariables::none || place.spare_count == 0 || !ascii ||
      std::ssize(drawable) > longest_text_variable)
    return std::nullopt;
  std::string text = for_text_variable(model_, text::encode(drawable));
  const ValueForm& last = states_[index].last_with_registers;
  // Each new length costs a download, but a sign may fill what is spare with blanks.
  const bool is_number = context_.config.variables[index].type == config::Variable::Type::number;
  int length = last.kind == FormKind::text ? last.length : is_number ? 8 : 16;
  while (length < std::ssize(text)) length = std::min(2 * length, longest_text_variable);
  if (model_.text_variables == TextVariables::padded) length = static_cast<int>(text.size());
  return Choice{
      {.kind = FormKind::text, .first = place.spare_first, .length = length, .format = format},
      {std::move(text)}};
}

std::optional<Values::Choice> Values::in_digits(std::size_t index,
                                                const std::string& display) const {
  const Layout::Place& place = layout_.variables[index];
  ValueForm form{.kind = FormKind::digits,
                 .first = place.spare_first,
                 .literal = display.starts_with('-') ? "-" : ""};
  const Words parts = split(display.substr(form.literal.size()), '.');
  const std::string fraction = parts.size() == 2 ? parts[1] : "";
  const std::string digits = parts[0] + fraction;
  if (parts.size() > 2 || parts[0].empty() ||
      digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;

  const int whole = static_cast<int>(parts[0].size());
  const ValueForm& last = states_[index].last_with_registers;
  form.decimals = static_cast<int>(fraction.size());
  form.length = last.kind == FormKind::digits && last.length < whole ? last.length : 0;
  const auto head = [&] {
    return as_integer(parts[0].substr(0, whole - form.length)).value_or(model_.largest_number + 1);
  };
  // Four digits always fit a register, so this split serves every number of this length without
  // another download.
  if (head() > model_.largest_number)
    form.length = std::max(0, std::min(whole - 4, place.spare_count - 1 - form.decimals));
  while (form.length + 1 < whole && head() > model_.largest_number) ++form.length;
  form.format = states_[index].format.value_or(text::Format()).without_fill();
  if (form.format.has_thousands) form.length = (whole - 1) / 3 * 3;
  if (head() > model_.largest_number || form.register_count() > place.spare_count)
    return std::nullopt;
  Choice choice{form, {static_cast<Word>(head())}};
  for (const char digit : digits.substr(whole - form.length))
    choice.contents.emplace_back(static_cast<Word>(digit - '0'));
  return choice;
}

std::optional<Values::Choice> Values::in_clock(std::size_t index,
                                               const std::string& display) const {
  const Layout::Place& place = layout_.variables[index];
  ValueForm form = clock_form(context_.config.variables[index].format);
  form.first = place.spare_first;
  form.literal = display.starts_with('-') ? "-" : "";
  std::string digits = display.substr(form.literal.size());
  std::erase(digits, ':');
  const auto singles = static_cast<std::size_t>(form.register_count() - 1);
  if (digits.size() <= singles) return std::nullopt;
  const int head =
      as_integer(digits.substr(0, digits.size() - singles)).value_or(model_.largest_number + 1);
  if (!context_.lineup.is_good(index) || head > model_.largest_number ||
      form.register_count() > place.spare_count)
    return std::nullopt;
  Choice choice{form, {static_cast<Word>(head)}};
  for (const char digit : digits.substr(digits.size() - singles))
    choice.contents.emplace_back(static_cast<Word>(digit - '0'));
  return choice;
}

ValueForms Values::forms_for(const Words& variables, bool all_literal) const {
  ValueForms forms;
  for (const std::string& name : variables) {
    const auto index = index_of_.find(name);
    if (index == index_of_.end()) {
      const bool is_register = read_digits(name) && !context_.lineup.knows(name);
      forms[name] = is_register ? ValueForm{FormKind::plain, *read_digits(name)}
                                : ValueForm{.literal = context_.lineup.display(name)};
    } else if (const State& state = states_[index->second];
               state.blocked || !state.in_texts || all_literal) {
      forms[name] = {.literal = context_.lineup.display(index->second)};
    } else {
      forms[name] = state.form;
    }
    if (model_.panel.colors) forms[name].color = context_.lineup.color(name);
  }
  return forms;
}

std::optional<int> Values::unready_register(const ValueForms& forms, std::uint64_t since) const {
  for (const auto& [name, form] : forms) {
    for (int number = form.first; number < form.first + form.register_count(); ++number) {
      if (!registers_.is_current(number, since)) return number;
    }
  }
  return std::nullopt;
}

void Values::forget_registers(const ValueForms& forms) {
  for (const auto& [name, form] : forms) {
    for (int i = 0; i < form.register_count(); ++i) registers_.forget(form.first + i);
  }
}

std::string Values::drawn(const ValueForm& form) const {
  std::string text = form.literal;
  for (int i = 0; i < form.register_count(); ++i) {
    text += form.mark_before(i);
    const Registers::Content& held = registers_.held(form.first + i);
    if (const Word* word = std::get_if<Word>(&held)) {
      text +=
          std::to_string(form.kind == FormKind::signed_ ? static_cast<std::int16_t>(*word) : *word);
    } else {
      text += std::holds_alternative<std::string>(held) ? std::get<std::string>(held) : "?";
    }
  }
  return text;
}

bool Values::is_confirmed(const ValueForm& form) const {
  for (int number = form.first; number < form.first + form.register_count(); ++number) {
    if (!registers_.is_confirmed(number) ||
        std::holds_alternative<std::monostate>(registers_.held(number)))
      return false;
  }
  return true;
}

void Values::adopt(const ValueForms& forms) {
  for (const auto& [name, form] : forms) {
    const auto index = index_of_.find(name);
    if (index != index_of_.end() && form.kind != FormKind::literal)
      states_[index->second].last_with_registers = form.of_registers();
  }
}

ValueForms Values::usual_forms(const Words& variables, text::Color color) const {
  ValueForms forms;
  for (const std::string& name : variables) {
    const auto index = index_of_.find(name);
    if (index == index_of_.end()) continue;
    const config::Variable& variable = context_.config.variables[index->second];
    ValueForm& form = forms[name] = {FormKind::plain};
    if (variable.is_clock())
      form =
          model_.writes_clocks_as_text() ? ValueForm{FormKind::text} : clock_form(variable.format);
    if (variable.colors) form.color = color;
  }
  return forms;
}

}  // namespace signgate::alpha_industrial
