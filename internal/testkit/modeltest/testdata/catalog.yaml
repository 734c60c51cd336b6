# Limits that a small world runs into.
plans:
  - { key: developer, name: Developer, max_projects: 2, max_collaborators_per_project: 2 }
  - { key: professional, name: Professional, monthly_price: 19900, max_projects: 3, max_collaborators_per_project: 3 }
  - { key: enterprise, name: Enterprise, monthly_price: 99900 }
