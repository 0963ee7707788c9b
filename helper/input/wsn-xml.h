// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_XML_H
#define WSN_XML_H

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::wsn
{

/**
 * An element of an XML document that knows its line. A document that defines entities is refused,
 * and nothing that it points to is opened.
 */
class XmlElement
{
  public:
    /// \return whether the text starts as XML does
    static bool IsXml(const std::string& text);

    /**
     * \return the document's root
     * \throws FileFault, also if this build has no expat
     */
    static XmlElement Parse(const std::string& text);

    /// \return the name, without a namespace's prefix
    std::string GetName() const;

    /// \return the text that is directly inside, trimmed
    std::string GetText() const;

    /// \return the attribute's value, if the element has it
    std::optional<std::string> FindAttribute(const std::string& name) const;

    /// \return the elements directly inside that have this name; all of them if it is empty
    std::vector<XmlElement> GetChildren(const std::string& name = "") const;

    /// \return the first element directly inside that has this name
    std::optional<XmlElement> FindChild(const std::string& name) const;

    /// \return the line on which it starts
    size_t GetLine() const;

  private:
    struct Document;

    XmlElement(std::shared_ptr<Document> document, const void* node);

    std::shared_ptr<Document> m_document;
    const void* m_node; ///< An XmlTree::Element, whose type stays out of this header.
};

} // namespace ns3::wsn

#endif // WSN_XML_H
