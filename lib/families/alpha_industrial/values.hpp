#pragma once

#include "families/alpha_industrial/layout.hpp"
#include "families/alpha_industrial/registers.hpp"
#include "families/alpha_industrial/value_form.hpp"

namespace signgate::alpha_industrial {

/// Chooses a form for each variable that shows its value exactly, and keeps its registers filled.
/// A register is never given a value that a message in the queue would draw as something else.
class Values {
 public:
  Values(const device::Context& context, const Model& model, const Layout& layout,
         Registers& registers);

  /// Follows the wanted values. `on_sign` are the forms of the messages in the sign's queue, null
  /// where they are not known.
  void update(const std::vector<const ValueForms*>& on_sign);

  /// The forms that a message should be loaded with now. A name that is a number is that register.
  ValueForms forms_for(const Words& variables, bool all_literal = false) const;

  /// For measuring a message: those that it mostly has, with any band in that colour.
  ValueForms usual_forms(const Words& variables, text::Color color) const;
  /// For the formats and columns of one text.
  void adapt_to(const text::Markup& markup, ValueForms& forms) const;
  /// A register that these forms call, and that holds no value for them from after that frame.
  std::optional<int> unready_register(const ValueForms& forms, std::uint64_t since = 0) const;
  void forget_registers(const ValueForms& forms);

  /// What the sign draws for a form, from the registers that it holds.
  std::string drawn(const ValueForm& form) const;
  bool is_confirmed(const ValueForm& form) const;

  /// Takes up the forms of a message that the sign kept over a restart.
  void adopt(const ValueForms& forms);

 private:
  struct State {
    ValueForm form;                      // the one that the present value calls for
    ValueForm last_with_registers;       // kept while it fits, because each change costs a download
    ValueForm filled;                    // the one that its registers were last written for
    bool blocked = false;                // its registers serve another form on the sign
    std::optional<text::Format> format;  // on which all the plant file's texts agree
    bool in_texts = false;
    bool misfit = false;  // its fixed register cannot take the value
  };

  struct Choice {
    ValueForm form;
    std::vector<Registers::Content> contents;
  };

  Choice choose(std::size_t index, const std::string& display) const;
  std::optional<Choice> in_register(std::size_t index, const std::string& display) const;
  std::optional<Choice> in_text_variable(std::size_t index, const std::string& display) const;
  std::optional<Choice> in_digits(std::size_t index, const std::string& display) const;
  std::optional<Choice> in_clock(std::size_t index, const std::string& display) const;
  void fill_fixed_register(std::size_t index);
  void release_registers(std::size_t index);

  const device::Context& context_;
  const Model& model_;
  const Layout& layout_;
  Registers& registers_;
  std::map<std::string, std::size_t, std::less<>> index_of_;
  std::vector<State> states_;
};

/// The text that a text variable can carry for this value.
std::string for_text_variable(const Model& model, std::string_view utf8);

}  // namespace signgate::alpha_industrial
