<?xml version="1.0" ?>
<!DOCTYPE PubmedArticleSet>
<PubmedArticleSet>
<PubmedArticle>
<MedlineCitation><PMID Version="1">1</PMID>
<Article><Journal><JournalIssue><Volume>4</Volume><PubDate><Year>2024</Year></PubDate></JournalIssue><Title>Moss Letters</Title></Journal>
<ArticleTitle>On <i>moss</i> &amp; peat</ArticleTitle><ELocationID EIdType="doi">10.9/1</ELocationID>
<AuthorList><Author><LastName>Orlo</LastName><ForeName>Ana</ForeName></Author><Author><LastName>Penn</LastName><ForeName>Bo</ForeName></Author></AuthorList></Article>
<CommentsCorrectionsList><CommentsCorrections><PMID>77</PMID></CommentsCorrections></CommentsCorrectionsList>
<MeshHeadingList><MeshHeading><DescriptorName>Peat</DescriptorName><QualifierName>growth</QualifierName></MeshHeading></MeshHeadingList><KeywordList><Keyword>moss</Keyword></KeywordList></MedlineCitation>
<PubmedData><ReferenceList><Reference><Citation>Elder E. On old moss. Ann Moss. 2001;1:2-9.</Citation><ArticleIdList><ArticleId IdType="doi">10.9/old</ArticleId></ArticleIdList></Reference></ReferenceList></PubmedData>
</PubmedArticle>
<PubmedArticle>
<MedlineCitation><PMID Version="1">2</PMID>
<Article><Journal><JournalIssue><Volume>4</Volume><PubDate><Year>2024</Year></PubDate></JournalIssue><Title>Kite Studies</Title></Journal>
<ArticleTitle>On kites</ArticleTitle><ELocationID EIdType="doi">10.9/2</ELocationID>
<AuthorList><Author><LastName>Penn</LastName><ForeName>Bo</ForeName></Author></AuthorList></Article>
<CommentsCorrectionsList><CommentsCorrections><PMID>77</PMID></CommentsCorrections></CommentsCorrectionsList>
<MeshHeadingList><MeshHeading><DescriptorName>Peat</DescriptorName><QualifierName>growth</QualifierName></MeshHeading></MeshHeadingList></MedlineCitation>
<PubmedData><ReferenceList><Reference><Citation>Elder, E. (2001). On old moss.</Citation><ArticleIdList><ArticleId IdType="doi">10.9/old</ArticleId></ArticleIdList></Reference></ReferenceList></PubmedData>
</PubmedArticle>
</PubmedArticleSet>
