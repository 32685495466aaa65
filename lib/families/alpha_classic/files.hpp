#pragma once

#include <map>

#include "families/alpha_classic/composer.hpp"
#include "families/alpha_classic/requests.hpp"

namespace signgate::alpha_classic {

/// What the sign's files are known to hold, and the steps that change or test it.
class Files {
 public:
  Files(const device::Context& context, const Composer& composer, const Requests& requests)
      : context_(context), composer_(composer), requests_(requests) {}

  /// Nothing if it is right. Writing a TEXT file blanks the display, so with `ask_first` an unknown
  /// one is read.
  std::optional<Step> mend(const FileName& file, bool ask_first);
  /// Nothing if it is not known. The step fails if the file holds something else.
  std::optional<Step> read_back(const FileName& file);

  bool is_known(const FileName& file) const { return held_.contains(file); }
  bool is_verified(const FileName& file) const { return is_known(file) && held_.at(file).verified; }
  void take_as_verified();
  void forget() { held_.clear(); }

  std::vector<device::HeldPage> pages() const;

 private:
  struct Held {
    Content content;
    bool verified = false;
  };

  void add_pages_of(const FileName& file, bool called_for_certain,
                    std::vector<device::HeldPage>& pages) const;

  const device::Context& context_;
  const Composer& composer_;
  const Requests& requests_;
  std::map<FileName, Held, std::less<>> held_;
};

}  // namespace signgate::alpha_classic
