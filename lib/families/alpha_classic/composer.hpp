#pragma once

#include "device/driver.hpp"
#include "families/alpha_classic/layout.hpp"
#include "families/alpha_classic/model.hpp"

namespace signgate::alpha_classic {

/// The command that writes a file, up to its data: "AB" for the TEXT file B, "Ga" for a STRING.
using FileName = Bytes;
inline constexpr ByteView priority_file = "A0";
inline constexpr ByteView run_sequence = "E.";

struct Content {
  Bytes data;
  std::vector<device::HeldPage> pages;  // of a TEXT file, with its STRING calls still as variables
  std::string value;                    // of a STRING
  bool was_cut = false;
};

/// Says what each file must hold for the sign to show its lineup.
class Composer {
 public:
  Composer(const config::Device& config, const device::Lineup& lineup);

  const Layout& layout() const { return layout_; }
  const text::Panel& panel() const { return panel_; }

  /// Without the layout, the messages and their values share one of the files that always exist.
  void use_layout(bool use) { laid_out_ = use; }
  bool uses_layout() const { return laid_out_; }
  /// The sign's memory configuration, which gives the files' sizes.
  void set_directory(Bytes directory) { directory_ = std::move(directory); }
  /// For `show`, and without the layout for all that show together.
  std::size_t room() const { return room_in(first_label, 'A'); }
  /// The run sequence that the sign was found with, which the priority file only hides.
  void keep_sequence(Bytes sequence) { found_sequence_ = std::move(sequence); }

  /// By label, the variables that the texts on the sign call the STRINGs for.
  using Callers = std::map<std::string, std::string>;
  const Callers& callers() const { return callers_; }
  /// After an edit of the plant file. A STRING that has changed hands holds the placeholder until
  /// the old texts are gone.
  void recall_callers(Callers callers) { callers_ = std::move(callers); }
  /// The sign's texts now call the STRINGs as the layout says. True if any STRING changed hands.
  bool note_texts_replaced();

  /// The part of the first file that a page takes, if it goes there.
  double share_of(const device::Page& page) const;

  /// In the order in which to write them, so that nothing is called up before it is right.
  std::vector<FileName> needed_files() const;
  /// The TEXT files of the plant file's messages, needed or not.
  std::vector<FileName> message_files() const;
  Content content_of(const FileName& file) const;

  text::Markup as_drawn(const text::Markup& markup, char label = first_label) const;
  std::size_t size_of(const text::Markup& markup) const;
  /// It calls no other file.
  Bytes page_of_literals(const text::Markup& words) const;

 private:
  const Layout& files() const { return laid_out_ ? layout_ : no_layout_; }
  text::Markup arranged(const text::Markup& markup) const;
  std::size_t room_in(char label, char type) const;
  bool priority_file_will_do() const;
  Bytes sequence() const;
  Content content_of(const device::Page& source, char label) const;
  Content text_file(char label) const;
  /// The notices share the first file, and without the layout all pages do.
  bool shares_file(const device::Page& page) const {
    return !laid_out_ || page.kind == device::Page::Kind::notice;
  }
  Content shared_file() const;
  Content string_content(char label) const;

  const config::Device& config_;
  const device::Lineup& lineup_;
  std::chrono::seconds hold_;
  text::Panel panel_;
  Layout layout_;
  Layout no_layout_;
  bool laid_out_;
  WideCode wide_;
  std::size_t longest_;
  Bytes directory_;
  Bytes found_sequence_;
  Callers callers_;
};

}  // namespace signgate::alpha_classic
