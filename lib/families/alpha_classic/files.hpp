#pragma once

#include <map>
#include <set>

#include "device/read_back.hpp"
#include "families/alpha_classic/composer.hpp"
#include "families/alpha_classic/requests.hpp"

namespace signgate::alpha_classic {

/// What the sign's files are known to hold, and the steps that change or test it. A STRING is never
/// read, as that blanks the display; nor is a TEXT file that was never written, as it answers with
/// its whole size in NULs.
class Files {
 public:
  Files(const device::Context& context, Composer& composer, const Requests& requests);

  /// Reads the run sequence if it is not known, which tells whether the memory has lasted.
  std::optional<Step> read_sequence();
  /// Nothing if it is right. Writing a TEXT file blanks the display, so one that may be right is
  /// read first.
  std::optional<Step> write_if_needed(const FileName& file);
  /// Nothing if it is not known or cannot be read. The step fails if it holds something else.
  std::optional<Step> read_back(const FileName& file, device::Turn& turn);

  bool is_known(const FileName& file) const { return held_.contains(file); }
  bool is_verified(const FileName& file) const { return is_known(file) && held_.at(file).verified; }
  /// Some kind of file does not read back as it should.
  bool is_blind() const;
  /// What no reading has vouched for, and none can, is to be written again.
  void outdate_unverifiable();

  void invalidate() { held_.clear(); }
  /// Everything is to be written again, without asking.
  void forget();
  void try_reading_again();

  std::vector<device::HeldPage> pages() const;
  Json memory() const;
  void recall(const Json& memory);

 private:
  struct Held {
    Content content;
    bool verified = false;
    bool outdated = false;
  };

  /// Signs differ in each of these.
  enum Reading { text_file, running_priority, released_priority, sequence };

  std::optional<Reading> reading_of(const FileName& file, ByteView data) const;
  Step read(const FileName& file, Reading reading, std::string meaning, Requests::Use use);
  void add_pages_of(const FileName& file, bool called_for_certain,
                    std::vector<device::HeldPage>& pages) const;

  const device::Context& context_;
  Composer& composer_;
  const Requests& requests_;
  std::map<FileName, Held, std::less<>> held_;
  std::array<device::ReadBack, 4> readings_;
  std::set<FileName> written_;  // since the sign last lost its memory
  Bytes last_sequence_;
};

}  // namespace signgate::alpha_classic
