// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-plugin.h"

#include "wsn-input.h"

#include "ns3/abort.h"

#include <dlfcn.h>
#include <filesystem>
#include <map>
#include <set>

namespace ns3::wsn
{

namespace fs = std::filesystem;

namespace
{

/// While a plug-in loads: where to put its first error. No exception may pass through dlopen.
std::string* g_refusal{nullptr};

void
CheckIsLibrary(const std::string& path)
{
    if (std::error_code ignored; !fs::is_regular_file(path, ignored))
    {
        throw InputError("there is no plug-in file " + Quote(path));
    }
    const std::set<fs::path> sourceEndings{".cc", ".cpp", ".cxx", ".C"};
    if (sourceEndings.count(fs::path(path).extension()) > 0)
    {
        throw InputError("a program loads a plug-in as a shared library, and " + Quote(path) +
                         " is source code; 'wsn run' builds it for you");
    }
}

} // namespace

void
LoadPlugin(const std::string& path)
{
    CheckIsLibrary(path);
    std::string refusal;
    g_refusal = &refusal;
    // Given a bare name, dlopen would search the system's folders.
    void* library = dlopen(fs::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
    g_refusal = nullptr;
    if (!library)
    {
        throw InputError("cannot load the plug-in " + Quote(path) + ": " + dlerror());
    }
    static std::map<void*, std::string> refusals; // A library starts up only once.
    if (const std::string& cause = refusals.emplace(library, refusal).first->second; !cause.empty())
    {
        throw InputError("in the plug-in " + Quote(path) + ", " + cause);
    }
}

bool
IsLoadingPlugin()
{
    return g_refusal != nullptr;
}

void
RefuseEntry(const std::string& cause)
{
    NS_ABORT_MSG_UNLESS(g_refusal, cause);
    if (g_refusal->empty())
    {
        *g_refusal = cause;
    }
}

bool
CheckOwnType(const std::string& name, TypeId type, TypeId base)
{
    // A class with no GetTypeId gives its parent's, which would then run in its place.
    static std::map<TypeId, std::string> owners;
    // A TypeId that was never given a parent cannot be asked about its ancestors.
    if (!type.HasConstructor() || type.GetParent().GetUid() == 0 ||
        (type != base && !type.IsChildOf(base)) || owners.emplace(type, name).first->second != name)
    {
        RefuseEntry("the class of " + Quote(name) +
                    " needs a GetTypeId of its own, with AddConstructor, and with SetParent to " +
                    base.GetName() + " or a subclass; it has that of " + type.GetName());
        return false;
    }
    return true;
}

} // namespace ns3::wsn
