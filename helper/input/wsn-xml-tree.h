// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_XML_TREE_H
#define WSN_XML_TREE_H

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::wsn
{

/// An XML document in flat lists, which take little memory. XmlElement is the way to read it.
struct XmlTree
{
    /// A piece of `characters`.
    struct Span
    {
        uint32_t start{0}; ///< Its offset.
        uint32_t size{0};  ///< In bytes.
    };

    /// An attribute.
    struct Attribute
    {
        Span name;  ///< With any prefix.
        Span value; ///< With its references replaced.
    };

    /// An element.
    struct Element
    {
        Span name;                  ///< Without a namespace's prefix.
        Span text;                  ///< What is directly inside, trimmed.
        uint32_t line{0};           ///< Where it starts.
        uint32_t firstAttribute{0}; ///< An index into `attributes`.
        uint32_t attributeCount{0}; ///< How many of those are its own.
        uint32_t descendants{0};    ///< How many of the elements after it are inside it.
    };

    /**
     * Parses a document with expat. One that is not well-formed gets a second try, after RepairXml.
     * \throws FileFault, also if this build has no expat
     */
    explicit XmlTree(const std::string& text);

    /// \return the characters of a span
    std::string_view Get(Span span) const
    {
        return {characters.data() + span.start, span.size};
    }

    std::vector<Element> elements;     ///< In the order of their opening tags.
    std::vector<Attribute> attributes; ///< In the order of the document.
    std::string characters;            ///< Every name, value and text.
};

} // namespace ns3::wsn

#endif // WSN_XML_TREE_H
