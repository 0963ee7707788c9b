// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_ENTRY_LIST_H
#define WSN_ENTRY_LIST_H

#include "ns3/wsn-input.h"
#include "ns3/wsn-plugin.h"

#include <algorithm>
#include <cctype>
#include <deque>
#include <vector>

namespace ns3::wsn
{

/// A registry: entries of one kind, each with a `name`, in the order in which they were added.
template <typename Entry>
class EntryList
{
  public:
    /// \param kind what messages call an entry
    explicit EntryList(std::string kind)
        : m_kind(std::move(kind))
    {
    }

    /**
     * Adds an entry, unless its name is unfit or taken, or \p defect says what else is wrong.
     * \return whether it did; see RefuseEntry for what follows if not
     */
    bool Add(Entry entry, std::string defect = "")
    {
        if (!IsFitName(entry.name))
        {
            defect =
                "needs a name of letters, digits, '-', '_' and '.', with a letter or digit first";
        }
        else if (Find(entry.name))
        {
            defect = "is registered already; choose another name";
        }
        if (!defect.empty())
        {
            RefuseEntry("the " + m_kind + " " + Quote(entry.name) + " " + defect);
            return false;
        }
        if (IsLoadingPlugin())
        {
            m_fromPlugins.push_back(entry.name);
        }
        m_entries.push_back(std::move(entry));
        return true;
    }

    /// \return the entry of this name, or null; it lasts as long as the process
    const Entry* Find(const std::string& name) const
    {
        const auto found = std::find_if(m_entries.begin(),
                                        m_entries.end(),
                                        [&name](const Entry& entry) { return entry.name == name; });
        return found == m_entries.end() ? nullptr : &*found;
    }

    /// \return the entry of this name. \throws InputError if there is none
    const Entry& Get(const std::string& name) const
    {
        if (const Entry* entry = Find(name))
        {
            return *entry;
        }
        throw InputError("there is no " + m_kind + " " + Quote(name));
    }

    /// \return the names of the entries that `accepts` is true of
    template <typename Predicate>
    std::vector<std::string> GetNames(const Predicate& accepts) const
    {
        std::vector<std::string> names;
        for (const Entry& entry : m_entries)
        {
            if (accepts(entry))
            {
                names.push_back(entry.name);
            }
        }
        return names;
    }

    /// \return every entry's name
    std::vector<std::string> GetNames() const
    {
        return GetNames([](const Entry& /* entry */) { return true; });
    }

    /// \return these names, and then those that plug-ins added
    std::vector<std::string> AddPluginNames(std::vector<std::string> names) const
    {
        for (const std::string& name : m_fromPlugins)
        {
            if (std::find(names.begin(), names.end(), name) == names.end())
            {
                names.push_back(name);
            }
        }
        return names;
    }

  private:
    /// A name is typed as an argument, and stands in lists with commas.
    static bool IsFitName(const std::string& name)
    {
        const auto isPlain = [](char c) { return c > 0 && std::isalnum(c) != 0; };
        return !name.empty() && isPlain(name[0]) &&
               std::all_of(name.begin(), name.end(), [&](char c) {
                   return isPlain(c) || c == '-' || c == '_' || c == '.';
               });
    }

    std::string m_kind;
    std::deque<Entry> m_entries;
    std::vector<std::string> m_fromPlugins;
};

} // namespace ns3::wsn

#endif // WSN_ENTRY_LIST_H
